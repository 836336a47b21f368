import Hanan.Geometry.Stacked
import Hanan.Graph.Tree

/-! Whether drawn wires are a legal tree. They are cut into edges of a grid that has lines through their ends too. -/
namespace Hanan
variable {net : Net} {lines : Lines}

/-- `T` is the unit steps that lie on these wires. -/
def Draws (wires : List Box) (T : List (Step Point)) : Prop :=
  ∀ p axis, (∃ cost, ⟨p, p.move axis 1, cost⟩ ∈ T) ↔ ∃ wire ∈ wires, wire.Has p ∧ wire.Has (p.move axis 1)

def Box.isStraight (wire : Box) : Bool :=
  Axis.all.all fun u => Axis.all.all fun v => u = v ∨ wire.a.get u = wire.b.get u ∨ wire.a.get v = wire.b.get v

def Net.cut (net : Net) (gapsOf : List (Axis × List (Int × Nat))) (wire : Box) : List Piece :=
  gapsOf.flatMap fun (axis, gaps) =>
    let (low, high) := (min (wire.a.get axis) (wire.b.get axis), max (wire.a.get axis) (wire.b.get axis))
    if low = high then [] else (gaps.filter fun gap => low ≤ gap.1 ∧ gap.1 + gap.2 ≤ high).map fun gap =>
      let src := wire.a.move axis (gap.1 - wire.a.get axis)
      ⟨src, axis, gap.2, (net.price src axis).getD 0⟩

private theorem cut_sound (w : net.Within lines) {wire : Box} (on : ∀ u, wire.a.get u ∈ lines u) {e}
    (m : e ∈ net.cut (Axis.all.map fun u => (u, gaps (lines u))) wire) :
    e.Fits lines ∧ ∀ k ≤ e.len, wire.Has (e.point k) := by
  simp only [Net.cut, List.flatMap_map, List.mem_flatMap, List.mem_ite_nil_left, List.mem_map, List.mem_filter,
    decide_eq_true_eq] at m
  obtain ⟨axis, -, -, ⟨x, len⟩, ⟨gap, low, high⟩, rfl⟩ := m
  rw [mem_gaps (w.rise _)] at gap
  have start : wire.a.get axis + (x - wire.a.get axis) = x := by omega
  refine ⟨⟨fun u => ?_, by simpa [start] using gap⟩, fun k hk u => ?_⟩ <;> by_cases e : u = axis
  · simpa [e, start] using gap.1
  · simpa [Point.get_move_ne e] using on u
  · simp [e, Piece.point] at low high hk ⊢; omega
  · simp only [Piece.point, Point.get_move_ne e]; omega

private theorem cut_complete (w : net.Within lines) {wire : Box}
    (on : ∀ u, wire.a.get u ∈ lines u ∧ wire.b.get u ∈ lines u)
    (straight : wire.isStraight) {p : Point} {axis} (here : wire.Has p) (there : wire.Has (p.move axis 1)) :
    ∃ e ∈ net.cut (Axis.all.map fun u => (u, gaps (lines u))) wire, e.axis = axis ∧ ∃ k < e.len, e.point k = p := by
  have low := (here axis).1; have high := (there axis).2
  rw [Point.get_move_self] at high
  have hl : min (wire.a.get axis) (wire.b.get axis) ∈ lines axis := by have := on axis; grind
  have hh : max (wire.a.get axis) (wire.b.get axis) ∈ lines axis := by have := on axis; grind
  obtain ⟨c, d, gap, _, _⟩ := exists_gap hl hh low (by omega)
  have := gap.2.2.2 _ hl; have := gap.2.2.2 _ hh
  refine ⟨_, List.mem_flatMap.2 ⟨_, List.mem_map_of_mem (Axis.mem_all (axis := axis)),
    List.mem_ite_nil_left.2 ⟨by omega,
    List.mem_map_of_mem (a := (c, (d - c).toNat)) (List.mem_filter.2 ⟨(mem_gaps (w.rise _)).2 ?_, ?_⟩)⟩⟩, rfl,
    (p.get axis - c).toNat, by simp only; omega, Point.ext_get fun u => ?_⟩
  · rwa [show c + (d - c).toNat = d by omega]
  · simp only [decide_eq_true_eq]; omega
  · by_cases e : u = axis
    · simp only [e, Piece.point, Point.get_move_self]; omega
    · simp only [Box.isStraight, List.all_eq_true, decide_eq_true_eq] at straight
      have := (straight u Axis.mem_all axis Axis.mem_all).resolve_left e; have := here u
      simp only [Piece.point, Point.get_move_ne e]; omega

/-- The wires as pieces, each once, if they are a legal tree. -/
def Net.checkTree (net : Net) (wires : List Box) : Checked (List Piece) := do
  require (wires.all (·.isStraight)) "its tree has a diagonal"
  let grid := net.grid (wires.flatMap fun wire => [wire.a, wire.b])
  let pieces := wires.flatMap (net.cut (Axis.all.map fun u => (u, gaps (grid.lines u))))
  require (pieces.all fun e => net.price e.src e.axis = some e.rate) "its tree is blocked, or goes the wrong way"
  Hanan.checkTree Piece.step (net.pins.map (terminalOf grid.lines)) net.feedThrough pieces

theorem Net.checkTree_sound {wires F} (h : net.checkTree wires = .ok F) :
    Draws wires (expand F) ∧ net.problem.IsTree (expand F) := by
  unfold checkTree at h; passed h
  obtain ⟨straight, priced, h⟩ := h
  have w := net.within_grid (wires.flatMap fun wire => [wire.a, wire.b])
  have on {wire} (m : wire ∈ wires) (u) :
    wire.a.get u ∈ (net.grid (wires.flatMap fun wire => [wire.a, wire.b])).lines u ∧
      wire.b.get u ∈ (net.grid (wires.flatMap fun wire => [wire.a, wire.b])).lines u := by
    rw [grid_lines]
    constructor <;> exact mem_sortLines.2 (.inr (List.mem_append_right _
      (List.mem_map_of_mem (f := (Point.get · u)) (List.mem_flatMap.2 ⟨wire, m, by simp⟩))))
  generalize (net.grid _).lines = lines at *
  obtain ⟨same, noLoop, joins⟩ := Hanan.checkTree_sound h
  have piece {e} (m : e ∈ F) : net.HasPiece lines e ∧ ∃ wire ∈ wires, ∀ k ≤ e.len, wire.Has (e.point k) := by
    obtain ⟨wire, mw, cut⟩ := List.mem_flatMap.1 ((same e).1 m)
    have := cut_sound w (fun u => (on mw u).1) cut
    exact ⟨⟨this.1, priced e ((same e).1 m)⟩, wire, mw, this.2⟩
  have along {e} (m : e ∈ F) {k} (hk : k ≤ e.len) : Joined (net.problem.conducts (expand F)) e.src (e.point k) :=
    ⟨_, (path_expand m hk).mono fun _ => .inl⟩
  obtain ⟨root, pins, whole⟩ := joins _ (fun e m => along m (Nat.le_refl _)) fun feed =>
    List.forall_mem_map.2 fun shapes m u hu v hv => .single (s := ⟨u, v, 0⟩)
      (.inr ⟨feed, _, List.mem_map_of_mem m, (mem_terminalOf.1 hu).2, (mem_terminalOf.1 hv).2⟩)
  refine ⟨fun p axis => ⟨fun ⟨_, m⟩ => ?_, fun ⟨wire, mw, here, there⟩ => ?_⟩,
    noLoop_expand (fun e m => (piece m).1.toFits) noLoop, root, ⟨fun s m => ?_, ?_⟩, fun s m => ?_⟩
  · obtain ⟨e, me, k, hk, unit⟩ := mem_expand.1 m
    obtain ⟨-, wire, mw, has⟩ := piece me
    obtain ⟨src, dst, -⟩ := Step.mk.inj unit
    exact ⟨wire, mw, src ▸ has k (by omega), dst ▸ has _ hk⟩
  · obtain ⟨e, cut, rfl, k, hk, rfl⟩ := cut_complete w (on mw) (straight wire mw) here there
    exact ⟨e.rate, mem_expand.2 ⟨e, (same e).2 (List.mem_flatMap.2 ⟨wire, mw, cut⟩), k, hk, Piece.point_succ ▸ rfl⟩⟩
  · obtain ⟨e, me, k, hk, rfl⟩ := mem_expand.1 m
    exact (piece me).1.allows w hk
  · exact List.forall_mem_map.2 fun shapes m =>
      (pins _ (List.mem_map_of_mem m)).imp fun _ => And.imp (fun h => (mem_terminalOf.1 h).2) id
  · obtain ⟨e, me, k, hk, rfl⟩ := mem_expand.1 m
    exact (whole e me).trans (along me (by omega))

end Hanan
