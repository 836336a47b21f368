import Hanan.Check.Bounds

/-!
The format says that a grid proof fails if one of its sums overflows 128 bits. Integers here do not overflow, so the
theorem has no use for that rule. It is kept so that both checkers accept the same files.
-/
namespace Hanan

private def fit (n : Int) : Checked Int :=
  if -2 ^ 127 ≤ n ∧ n < 2 ^ 127 then pure n else throw "a sum in the proof overflows 128 bits"

/-- Whether the leaf's numbers are too small for any sum to overflow. An arc is under 2^42 long. -/
private def isSmall (plane : Plane) (size : Nat) : Leaf → Bool
  | .unreachable _ => true
  | .flows scale flows =>
    let most (flow : Flow) := 2 * flow.potentials.foldl (max · ·.2.natAbs) 0 +
      flow.price * (2 ^ 42 + (plane.pins[flow.pin]?.bind (·.limit)).getD 0)
    (4 * size + 1) * (scale * 2 ^ 42 + sum flows most) < 2 ^ 127

/-- Redoes a leaf's sums in the format's order: flow after flow, and then arc after arc. -/
private def sums (r : Routing) (side : Side) : Leaf → Checked (Option Nat)
  | .unreachable _ => pure none
  | .flows scale flows => do
    let arcs := r.arcs.mergeSort fun a b => a.src < b.src ∨ a.src = b.src ∧ a.dst ≤ b.dst
    let mut reduced ← arcs.mapM fun a => fit (scale * a.cost)
    let mut total : Int := 0
    for flow in flows do
      let some sink := r.sinks[flow.pin]? | continue
      let π := (flow.potentials.flatMap fun run => .replicate run.1 run.2).toArray
      let gain (u v length : Nat) : Checked Int := do
        fit ((← fit (π.getD v 0 + (← fit (-π.getD u 0)))) + (← fit (-(flow.price * length))))
      total ← fit (total + (← gain r.source sink.vertex (sink.limit.getD 0 / r.grain * r.grain)))
      let after ← r.after sink
      reduced ← (arcs.zip reduced).mapM fun (a, rest) => do
        if r.usable sink after a then fit (rest - max 0 (← gain a.src a.dst a.cost)) else pure rest
    let live := Std.HashSet.ofList side.live
    for (a, rest) in arcs.zip reduced do
      if a ∈ side.chosen ∨ rest < 0 ∧ a ∈ live then total ← fit (total + rest)
    pure none

def Plane.checkSums (plane : Plane) (steps : List (GridStep Point)) : Checked Unit := do
  let number := plane.net.grid.numbering
  unless steps.all fun | .leaf leaf => isSmall plane number.size leaf | _ => true do
    let r ← Routing.of number.size (number.at plane.origin) (plane.edges number) (plane.sinks number)
    discard <| steps.foldlM (GridStep.apply number.at (sums r)) ([⟨r.arcs, []⟩], none)

end Hanan
