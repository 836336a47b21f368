import Hanan.Geometry.OnGrid
import Hanan.Graph.Arborescence

/-! Nets on the plane: distances, and what path limits become on the Hanan grid. -/
namespace Hanan
variable {plane : Plane} {lines : Lines} {T : List (Step Point)}

theorem Plane.cost_one {s} (h : plane.net.problem.allows s) : s.cost = 1 := by
  obtain ⟨axis, -, price⟩ := h
  have := (Net.price_eq.1 price).2.2
  generalize s.src.layer.toNat = layer at this
  cases axis <;> cases layer <;> simp [Net.rate, net] at this <;> omega

def Point.apart (p q : Point) (u : Axis) : Nat := (p.get u - q.get u).natAbs

theorem Plane.step_long {s} (h : plane.net.problem.allows s) :
    s.src.apart s.dst .x + s.src.apart s.dst .y ≤ s.cost := by
  rw [cost_one h]
  obtain ⟨axis, dst, -⟩ := h
  cases axis <;> simp only [dst, Point.apart, Point.get, Point.move] <;> omega

theorem Plane.path_long (allowed : ∀ s ∈ T, plane.net.problem.allows s) {a b n} (p : Path (· ∈ T) a b n) :
    a.apart b .x + a.apart b .y ≤ n := by
  induction p with
  | start => simp [Point.apart]
  | step _ link ih =>
    rcases link with m | m <;> have := step_long (allowed _ m) <;> simp only [Point.apart] at * <;> omega

/-- The width or the height of the pins' box. -/
def Plane.extent (plane : Plane) (u : Axis) : Nat :=
  let values := plane.pins.map (·.point.get u)
  (values.max?.getD 0 - values.min?.getD 0).toNat

theorem Plane.half_perimeter (allowed : ∀ s ∈ T, plane.net.problem.allows s) (keeps : plane.Keeps T) :
    plane.extent .x + plane.extent .y ≤ total T := by
  have each (u) : plane.extent u ≤ sum T fun s => s.src.apart s.dst u := by
    have some : plane.pins.map (·.point.get u) ≠ [] := by have := plane.source.2; simp; grind
    obtain ⟨_, high⟩ := Option.isSome_iff_exists.1 (List.isSome_max?_of_ne_nil some)
    obtain ⟨_, low⟩ := Option.isSome_iff_exists.1 (List.isSome_min?_of_ne_nil some)
    obtain ⟨b, mb, rfl⟩ := List.mem_map.1 (List.max?_mem high)
    obtain ⟨a, ma, rfl⟩ := List.mem_map.1 (List.min?_mem low)
    obtain ⟨-, _, pa, -⟩ := keeps a ma
    obtain ⟨-, _, pb, -⟩ := keeps b mb
    obtain ⟨U, _, tree⟩ := exists_pathTree T a.point
    have climb := tree.arb.climb (fun p => (p.get u - a.point.get u).toNat) (fun s => s.src.apart s.dst u)
      (fun _ _ => by simp only [Point.apart]; omega) _ (tree.reaches (pa.symm.trans pb)).1
    have := tree.cheap (fun s => s.src.apart s.dst u) fun _ => by simp only [Point.apart, Step.flip]; omega
    simp only [extent, high, low, Option.getD_some]; omega
  have := sum_le fun s m => step_long (allowed s m)
  rw [sum_add, ← total_eq] at this
  have := each .x; have := each .y; omega

theorem Plane.pin_on (w : plane.net.Within lines) {pin} (m : pin ∈ plane.pins) (u) : pin.point.get u ∈ lines u :=
  (w.box (box := ⟨pin.point, pin.point⟩) (List.mem_map_of_mem m) (.head _) u).1

/-- Steps that join pins can be pushed onto the grid, where they join the same pins. -/
private theorem pushed (w : plane.net.Within lines) (allowed : ∀ s ∈ T, plane.net.problem.allows s) :
    ∃ S, (∀ s ∈ S, s ∈ plane.net.gridEdges lines) ∧ total S ≤ total T ∧
      ∀ pin ∈ plane.pins, Joined (· ∈ T) plane.origin pin.point → Joined (· ∈ S) plane.origin pin.point := by
  obtain ⟨Φ, S, near, sub, cheap, joins⟩ := Net.exists_pushed w allowed
  have stays {pin} (m : pin ∈ plane.pins) : Φ pin.point = pin.point :=
    Point.ext_get fun u => (near _ u).2.eq (Plane.pin_on w m u)
  refine ⟨S, sub, cheap, fun pin m joined => ?_⟩
  have := joined.bind Φ joins
  rwa [stays m, show Φ plane.origin = plane.origin from stays (List.getElem_mem _)] at this

/-- Edges of the grid that reach each pin within its limit. -/
def Plane.Routes (plane : Plane) (lines : Lines) (S : List (Step Point)) : Prop :=
  (∀ s ∈ S, s ∈ plane.net.gridEdges lines) ∧
    ∀ pin ∈ plane.pins, ∃ n, Path (· ∈ S) plane.origin pin.point n ∧ ∀ limit ∈ pin.limit, n ≤ limit

/-- If the limits can be kept on the plane, they can on the grid: each path alone is pushed onto it. -/
theorem Plane.grid_feasible (w : plane.net.Within lines) (allowed : ∀ s ∈ T, plane.net.problem.allows s)
    (keeps : plane.Keeps T) : plane.Routes lines (plane.net.gridEdges lines) := by
  refine ⟨fun _ => id, fun pin m => ?_⟩
  obtain ⟨-, _, p, inTime⟩ := keeps pin m
  obtain ⟨W, part, rfl, joined⟩ := p.steps
  obtain ⟨S, sub, cheap, joins⟩ := pushed w fun s m => allowed s (part s m)
  obtain ⟨n, p, le⟩ := (joins pin m joined).short
  exact ⟨n, p.mono sub, fun l e => by have := inTime l e; omega⟩

/-- A tree in the scope is no shorter than some routes on the grid. -/
theorem Plane.grid_routes (w : plane.net.Within lines) (allowed : ∀ s ∈ T, plane.net.problem.allows s)
    (keeps : plane.Keeps T) (scope : plane.InScope T) : ∃ S, plane.Routes lines S ∧ total S ≤ total T := by
  by_cases limited : plane.hasLimits
  · obtain ⟨S, sub, cheap, paths⟩ :=
      Net.whole_edges w fun s m => ⟨allowed s m, cost_one (allowed s m), scope limited s m⟩
    refine ⟨S, ⟨sub, fun pin m => ?_⟩, cheap⟩
    obtain ⟨-, n, p, inTime⟩ := keeps pin m
    obtain ⟨k, le, p⟩ := paths _ _ n (pin_on w (List.getElem_mem _)) (pin_on w m) p
    exact ⟨k, p, fun l e => Nat.le_trans le (inTime l e)⟩
  · obtain ⟨S, sub, cheap, joins⟩ := pushed w allowed
    refine ⟨S, ⟨sub, fun pin m => ?_⟩, cheap⟩
    by_cases home : pin.point = plane.origin
    · exact ⟨0, home ▸ .start, by simp⟩
    obtain ⟨-, n, p, -⟩ := keeps pin m
    obtain ⟨k, p⟩ := joins pin m ⟨n, p⟩
    exact ⟨k, p, fun l e => (limited (List.any_eq_true.2 ⟨pin, m, by simp [home, Option.mem_def.1 e]⟩)).elim⟩

end Hanan
