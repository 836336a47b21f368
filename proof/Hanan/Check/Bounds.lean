import Hanan.Geometry.Plane
import Hanan.Graph.Flows
import Hanan.Graph.Terminals

/-! The kinds of proof for each kind of case, with the numbers that a certificate gives the vertices. -/
namespace Hanan

/-- What a proof gives. `vertices` is how many its graph has, for the rules of the file's form. -/
structure Proved where
  bound : Option Nat
  vertices : Nat := 0

/-- A vertex is written as its rank among those of the edges and the terminals. -/
def Graph.lowerBound (g : Graph Nat) (proof : CutProof) : Checked Proved := do
  let names := g.edges.foldl (fun set e => (set.insert e.src).insert e.dst) (Std.HashSet.ofList g.terminals.flatten)
  let sorted := names.toList.mergeSort.toArray
  proof.checkTied sorted.size (g.map (rank sorted))
  pure ⟨proof.bound, sorted.size⟩

theorem Graph.lowerBound_sound {g : Graph Nat} {proof proved T root} (h : g.lowerBound proof = .ok proved)
    (connects : g.problem.Connects T root) : Under proved.bound (total T) := by
  unfold lowerBound at h; passed h
  obtain ⟨_, h, rfl⟩ := h
  simpa using CutProof.checkTied_sound h (connects_map _ connects)

/-- The crossings in the order of layer, x and y. -/
structure Numbering where
  (xs ys : Array Int)
  size : Nat

def Grid.numbering (grid : Grid) : Numbering :=
  ⟨grid.xs.toArray, grid.ys.toArray, grid.layers.length * grid.xs.length * grid.ys.length⟩

def Numbering.at (n : Numbering) (p : Point) : Nat :=
  (p.layer.toNat * n.xs.size + rank n.xs p.x) * n.ys.size + rank n.ys p.y

inductive LayeredProof | zero | noPiece | stackedGraph (tolls : Array Nat) (cuts : CutProof)

def Net.lowerBound (net : Net) : LayeredProof → Checked Proved
  | .zero => pure { bound := some 0 }
  | .noPiece => do
    let number := net.grid.numbering
    ((net.graph net.grid.lines).map number.at).checkNoPiece number.size net.feedThrough
    pure { bound := none }
  | .stackedGraph tolls cuts => do
    let number := net.grid.numbering
    let bound ← cuts.checkTolled number.size ((net.graph net.grid.lines).map number.at) net.feedThrough tolls
    pure ⟨bound, number.size + net.pins.length⟩

theorem Net.lowerBound_sound {net : Net} {proof proved T root} (h : net.lowerBound proof = .ok proved)
    (connects : net.problem.Connects T root) : Under proved.bound (total T) := by
  obtain ⟨S, hub, onGrid, cheap⟩ := grid_keeps_optimum (net.within_grid []) connects
  cases proof <;> simp only [lowerBound] at h <;> passed h
  case zero => exact ⟨0, h ▸ rfl, by omega⟩
  case noPiece =>
    obtain ⟨_, h, -⟩ := h
    exact (Graph.checkNoPiece_sound h (Graph.connects_map _ onGrid)).elim
  case stackedGraph =>
    obtain ⟨_, h, rfl⟩ := h
    exact (CutProof.checkTolled_sound h (Graph.connects_map _ onGrid)).trans (by simpa using cheap)

inductive PlaneProof
  | halfPerimeter | buriedPin | distantPin (pin : Nat)
  | grid (steps : List (GridStep Point)) | hananGraph (cuts : CutProof)

def Plane.sinks (plane : Plane) (number : Numbering) : Array Sink :=
  (plane.pins.map fun pin => ⟨number.at pin.point, pin.limit⟩).toArray

def Plane.edges (plane : Plane) (number : Numbering) : List Arc :=
  (plane.net.gridEdges plane.net.grid.lines).map (·.map number.at)

def Plane.lowerBound (plane : Plane) : PlaneProof → Checked Proved
  | .halfPerimeter => pure { bound := some (plane.extent .x + plane.extent .y) }
  | .buriedPin => do
    require (plane.pins.any plane.buries) "no pin is inside an obstacle"
    pure { bound := none }
  | .distantPin index => do
    let away (pin : Pin) := plane.origin.apart pin.point .x + plane.origin.apart pin.point .y
    require (plane.pins[index]?.any fun pin => pin.limit.any (· < away pin)) "that pin is not farther than its limit"
    pure { bound := none }
  | .grid steps => do
    let number := plane.net.grid.numbering
    let bound ← checkGrid steps number.at number.size (number.at plane.origin) (plane.edges number) (plane.sinks number)
    pure ⟨bound, number.size⟩
  | .hananGraph cuts => do
    let number := plane.net.grid.numbering
    let g := (plane.net.graph plane.net.grid.lines).map number.at
    let ranks := ranksOf number.size (g.edges.foldl (fun used e => e.src :: e.dst :: used) g.terminals.flatten)
    cuts.checkTied ranks.back! (g.map (ranks.getD · 0))
    pure ⟨cuts.bound, ranks.back!⟩

/-- A bound holds in the scope. That there is no tree holds on the whole plane. -/
theorem Plane.lowerBound_sound {plane : Plane} {proof proved T root} (h : plane.lowerBound proof = .ok proved)
    (connects : plane.net.problem.Connects T root) (keeps : plane.Keeps T) :
    proved.bound ≠ none ∧ (plane.InScope T → Under proved.bound (total T)) := by
  have always {bound} (h : Under bound (total T)) : bound ≠ none ∧ (plane.InScope T → Under bound (total T)) :=
    ⟨by obtain ⟨_, rfl, -⟩ := h; simp, fun _ => h⟩
  have w := plane.net.within_grid []
  cases proof <;> simp only [lowerBound] at h <;> passed h
  case halfPerimeter => exact always ⟨_, h ▸ rfl, half_perimeter connects.1 keeps⟩
  case buriedPin =>
    obtain ⟨⟨pin, m, buried⟩, -⟩ := h
    exact ((keeps pin m).1 buried).elim
  case distantPin =>
    simp only [Option.any_eq_true, decide_eq_true_eq] at h
    obtain ⟨⟨pin, found, limit, e, far⟩, -⟩ := h
    obtain ⟨-, n, p, inTime⟩ := keeps pin (List.mem_of_getElem? found)
    have := path_long connects.1 p; have := inTime limit e; omega
  case grid =>
    obtain ⟨bound, h, rfl⟩ := h
    have under {S} (routes : plane.Routes plane.net.grid.lines S) : Under bound (total S) := by
      refine total_map plane.net.grid.numbering.at S ▸ checkGrid_sound h
        (List.forall_mem_map.2 fun s m => List.mem_map_of_mem (routes.1 s m)) fun sink m => ?_
      obtain ⟨pin, mp, rfl⟩ := List.mem_map.1 (List.mem_toArray.1 m)
      exact (routes.2 pin mp).imp fun _ => And.imp (Path.map _) id
    refine ⟨by obtain ⟨_, rfl, -⟩ := under (grid_feasible w connects.1 keeps); simp, fun scope => ?_⟩
    obtain ⟨S, routes, cheap⟩ := grid_routes w connects.1 keeps scope
    exact (under routes).trans cheap
  case hananGraph =>
    obtain ⟨_, h, rfl⟩ := h
    obtain ⟨S, hub, onGrid, cheap⟩ := Net.grid_keeps_optimum w connects
    refine always ((CutProof.checkTied_sound h (Graph.connects_map _ (Graph.connects_map _ onGrid))).trans ?_)
    rwa [total_map, total_map]

end Hanan
