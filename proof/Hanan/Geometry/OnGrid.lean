import Hanan.Geometry.Stacked

/-! Unit steps on the grid's lines hold a network of whole edges, with no longer paths and no more cost. -/
namespace Hanan
variable {net : Net} {lines : Lines} {T : List (Step Point)}

/-- An edge of the grid, all of whose unit steps are in `T`. -/
private def Whole (lines : Lines) (T : List (Step Point)) (s : Step Point) : Prop :=
  ∃ e : Piece, s = e.step ∧ e.Fits lines ∧ ∀ k < e.len, e.unit k ∈ T

/-- The walk has gone `k` along `axis` from the crossing `q`, over steps of `T`, and has met no other crossing. -/
private structure Out (lines : Lines) (T : List (Step Point)) (q : Point) (axis : Axis) (k : Int) : Prop where
  on : ∀ u, q.get u ∈ lines u
  free : ∀ j, 0 < j ∧ j ≤ k ∨ k ≤ j ∧ j < 0 → q.get axis + j ∉ lines axis
  drawn : ∀ j, 0 ≤ j ∧ j < k ∨ k ≤ j ∧ j < 0 → ⟨q.move axis j, q.move axis (j + 1), 1⟩ ∈ T

private theorem Out.zero {q : Point} {axis} (on : ∀ u, q.get u ∈ lines u) : Out lines T q axis 0 :=
  ⟨on, fun _ _ => by omega, fun _ _ => by omega⟩

/-- One more step stays on the edge, or reaches its other end. -/
private theorem Out.next {q axis k k'} (out : Out lines T q axis k) (near : k' = k + 1 ∨ k' = k - 1)
    (step : ⟨q.move axis (min k k'), q.move axis (min k k' + 1), 1⟩ ∈ T) :
    Out lines T q axis k' ∨ Out lines T (q.move axis k') axis 0 ∧
        Path (Whole lines T) q (q.move axis k') k'.natAbs := by
  have drawn (j) (h : 0 ≤ j ∧ j < k' ∨ k' ≤ j ∧ j < 0) : ⟨q.move axis j, q.move axis (j + 1), 1⟩ ∈ T := by
    by_cases e : j = min k k'
    · exact e ▸ step
    · exact out.drawn j (by omega)
  by_cases arrives : k' ≠ 0 ∧ q.get axis + k' ∈ lines axis
  · have on (j) (h : j = 0 ∨ j = k') (u) : (q.move axis j).get u ∈ lines u := by
      have := out.on u; rw [Point.get_move]; grind
    let e : Piece := ⟨q.move axis (min 0 k'), axis, k'.natAbs, 1⟩
    have whole : Whole lines T e.step := by
      refine ⟨e, rfl, ⟨on _ (by omega), on _ (by omega) _, ?_, by simp [e]; omega, fun l m => ?_⟩, fun j h => ?_⟩
      · simpa [e, Int.add_assoc] using on (min 0 k' + k'.natAbs) (by omega) axis
      · have := mt (out.free (l - q.get axis)) (by
          rwa [Classical.not_not, show q.get axis + (l - q.get axis) = l by omega])
        simp [e]; omega
      · simpa [e, Piece.unit, Piece.point, Int.add_assoc] using drawn (min 0 k' + j) (by simp only [e] at h; omega)
    have path := Path.single whole
    simp only [Piece.step, Piece.point, e, Point.move_move, Nat.one_mul] at path
    refine .inr ⟨.zero (on _ (.inr rfl)), ?_⟩
    by_cases up : 0 ≤ k'
    · rwa [show min 0 k' + k'.natAbs = k' by omega, show min 0 k' = 0 by omega, Point.move_zero] at path
    · rw [show min 0 k' + k'.natAbs = 0 by omega, show min 0 k' = k' by omega, Point.move_zero] at path
      exact path.symm
  · refine .inl ⟨out.on, fun j h m => ?_, drawn⟩
    by_cases e : j = k'
    · exact arrives ⟨by omega, e ▸ m⟩
    · exact out.free j (by omega) m

private theorem whole_path {a b : Point} {n}
    (steps : ∀ s ∈ T, s.cost = 1 ∧ ∃ axis, s.dst = s.src.move axis 1 ∧ ∀ u, u ≠ axis → s.src.get u ∈ lines u)
    (ha : ∀ u, a.get u ∈ lines u) (p : Path (· ∈ T) a b n) :
    ∃ q axis k m, b = q.move axis k ∧ Out lines T q axis k ∧ Path (Whole lines T) a q m ∧ m + k.natAbs ≤ n := by
  induction p with
  | start => exact ⟨a, .x, 0, 0, by simp, .zero ha, .start, by omega⟩
  | @step b c n cost _ link ih =>
    obtain ⟨rfl, axis, δ, hδ, rfl, step, on⟩ : cost = 1 ∧ ∃ axis δ, (δ = 1 ∨ δ = -1) ∧ c = b.move axis δ ∧
        ⟨b.move axis (min 0 δ), b.move axis (min 0 δ + 1), 1⟩ ∈ T ∧ ∀ u, u ≠ axis → b.get u ∈ lines u := by
      rcases link with m | m <;> obtain ⟨one, axis, dst, on⟩ := steps _ m <;> simp only at one dst on <;> subst one dst
      · exact ⟨rfl, axis, 1, .inl rfl, rfl, by simpa [Int.min_def] using m, on⟩
      · exact ⟨rfl, axis, -1, .inr rfl, by simp, by simpa [Int.min_def] using m, fun u ne => by
          simpa [Point.get_move_ne ne] using on u ne⟩
    obtain ⟨q, k, m, rfl, out, path, le⟩ :
        ∃ q k m, b = q.move axis k ∧ Out lines T q axis k ∧ Path (Whole lines T) a q m ∧ m + k.natAbs ≤ n := by
      obtain ⟨q, old, k, m, rfl, out, rest⟩ := ih
      by_cases same : old = axis
      · exact ⟨q, k, m, same ▸ rfl, same ▸ out, rest⟩
      · obtain rfl : k = 0 := Classical.byContradiction fun _ => out.free k (by omega) (by simpa using on old same)
        exact ⟨q, 0, m, by simp, .zero out.on, rest⟩
    simp only [Point.move_move] at step ⊢
    rw [← Int.add_assoc, show k + min 0 δ = min k (k + δ) by omega] at step
    rcases out.next (by omega) step with out | ⟨out, edge⟩
    · exact ⟨q, axis, _, m, rfl, out, path, by omega⟩
    · exact ⟨_, axis, 0, _, by simp, out, path.trans edge, by omega⟩

private theorem exists_nodup {α : Type} (l : List α) (Q : α → Prop) : ∃ m :
    List α, m.Nodup ∧ ∀ a, a ∈ m ↔ a ∈ l ∧ Q a := by
  induction l with
  | nil => exact ⟨[], by simp⟩
  | cons a l ih =>
    obtain ⟨m, once, same⟩ := ih
    by_cases new : Q a ∧ a ∉ m
    · exact ⟨a :: m, List.nodup_cons.2 ⟨new.2, once⟩, by grind⟩
    · exact ⟨m, once, by grind⟩

theorem Net.whole_edges (w : net.Within lines) (steps : ∀ s ∈ T, net.problem.allows s ∧ s.cost = 1 ∧ net.OnGrid s) :
    ∃ S, (∀ s ∈ S, s ∈ net.gridEdges lines) ∧ total S ≤ total T ∧ ∀ a b n, (∀ u, a.get u ∈ lines u) →
      (∀ u, b.get u ∈ lines u) → Path (· ∈ T) a b n → ∃ m ≤ n, Path (· ∈ S) a b m := by
  have has {e : Piece} (fits : e.Fits lines) (drawn : ∀ k < e.len, e.unit k ∈ T) : net.HasPiece lines e := by
    obtain ⟨axis, dst, price⟩ := (steps _ (drawn 0 fits.pos)).1
    cases Point.move_one_inj (Piece.point_succ.symm.trans dst)
    exact ⟨fits, by simpa [Piece.unit] using price⟩
  let candidates : List Piece := T.flatMap fun s => Axis.all.flatMap fun axis =>
    (gaps (lines axis)).map fun gap => ⟨s.src, axis, gap.2, s.cost⟩
  obtain ⟨F, once, mem⟩ := exists_nodup candidates fun e => e.Fits lines ∧ ∀ k < e.len, e.unit k ∈ T
  refine ⟨F.map (·.step), List.forall_mem_map.2 fun e m => (has ((mem e).1 m).2.1 ((mem e).1 m).2.2).mem w, ?_, ?_⟩
  · rw [← total_expand, total_eq, total_eq]
    refine sum_subset _ (nodup_expand (fun e m => ((mem e).1 m).2.1) once) fun s m => ?_
    obtain ⟨e, me, k, hk, rfl⟩ := mem_expand.1 m
    exact ((mem e).1 me).2.2 k hk
  · intro a b n ha hb p
    obtain ⟨q, axis, k, m, rfl, out, path, le⟩ := whole_path (fun s m => by
      obtain ⟨⟨axis, dst, -⟩, one, on⟩ := steps s m
      exact ⟨one, axis, dst, fun u ne => w.has u _ (on u (by rw [dst, Point.get_move_ne ne]))⟩) ha p
    obtain rfl : k = 0 := Classical.byContradiction fun _ => out.free k (by omega) (by simpa using hb axis)
    refine ⟨m, by omega, Point.move_zero ▸ path.mono ?_⟩
    rintro _ ⟨e, rfl, fits, drawn⟩
    refine List.mem_map_of_mem ((mem e).2 ⟨?_, fits, drawn⟩)
    exact List.mem_flatMap.2 ⟨_, drawn 0 fits.pos, List.mem_flatMap.2 ⟨e.axis, Axis.mem_all,
      List.mem_map.2 ⟨_, (mem_gaps (w.rise _)).2 fits.gap, by simp [Piece.unit]⟩⟩⟩

end Hanan
