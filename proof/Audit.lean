import Lean.Compiler.CSimpAttr
import Lean.Compiler.ExternAttr
import Lean.Compiler.ImplementedByAttr
import Lean.Elab.Command
import Lean.Util.CollectAxioms
import Hanan.Examples
import Main

/-!
Prints the axioms of the main theorems. It fails if anything in this project has an axiom beyond Lean's three, or is
compiled to other code than its definition. It uses Lean's own tools, and is no part of the program.
-/
open Lean Elab Command

run_cmd do
  let env ← getEnv
  let allowed := [``propext, ``Classical.choice, ``Quot.sound]
  for name in [``Hanan.check_sound, ``Hanan.tree_legal, ``Hanan.Net.grid_keeps_optimum, ``Hanan.CutProof.check_sound,
      ``Hanan.checkGrid_sound] do
    IO.println s!"{name} depends on the axioms {(← collectAxioms name).toList}"
  let replaced := (Compiler.CSimp.ext.getState env).map
  for module in env.header.moduleNames, data in env.header.moduleData do
    unless module.getRoot ∈ [`Hanan, `Main] do continue
    for constant in data.constants do
      let name := constant.name
      -- The compiler makes these from definitions whose termination is proved.
      if name.isStr && name.getString! = "_unsafe_rec" then continue
      if let some extra := (← collectAxioms name).find? (· ∉ allowed) then
        logError s!"{name} depends on the axiom {extra}"
      if constant.isUnsafe || constant.isPartial || constant matches .opaqueInfo _ || isExtern env name ||
          (Compiler.getImplementedBy? env name).isSome || replaced.contains name then
        logError s!"{name} is unsafe, partial, opaque, extern, or replaced when it is compiled"
