import Hanan.Geometry.Price

/-! The edges of a grid, and the unit steps that each stands for. Only proofs ever list those steps. -/
namespace Hanan
variable {net : Net} {lines : Lines}

/-- `len` unit steps up from `src`, each at a cost of `rate`. -/
structure Piece where
  src : Point
  axis : Axis
  len : Nat
  rate : Nat
  deriving DecidableEq, Hashable

namespace Piece
variable {e f : Piece} {j k : Nat}

def point (e : Piece) (k : Nat) : Point := e.src.move e.axis k
def step (e : Piece) : Step Point := ⟨e.src, e.point e.len, e.rate * e.len⟩
def unit (e : Piece) (k : Nat) : Step Point := ⟨e.point k, e.point (k + 1), e.rate⟩

def units (e : Piece) : Nat → List (Step Point)
  | 0 => []
  | n + 1 => e.unit n :: e.units n

@[simp] theorem point_zero : e.point 0 = e.src := by simp [point]
theorem point_succ : e.point (k + 1) = (e.point k).move e.axis 1 := by simp [point]
theorem point_inj (h : e.point j = e.point k) : j = k := by
  have := congrArg (·.get e.axis) h; simp [point] at this; omega

theorem mem_units {s n} : s ∈ e.units n ↔ ∃ k < n, s = e.unit k := by
  induction n with
  | zero => simp [units]
  | succ n ih => rw [units, List.mem_cons, ih, Nat.exists_lt_succ_right, or_comm]

theorem total_units (n) : total (e.units n) = e.rate * n := by
  induction n <;> simp_all [units, total, unit, Nat.mul_succ, Nat.add_comm]

/-- It joins two neighbouring crossings. -/
structure Fits (e : Piece) (lines : Lines) : Prop where
  on : ∀ u, e.src.get u ∈ lines u
  gap : Gap (lines e.axis) (e.src.get e.axis) (e.src.get e.axis + e.len)

theorem Fits.pos (h : e.Fits lines) : 0 < e.len := by have := h.gap.2.2.1; omega

/-- Two pieces share a point only at ends of both, unless they are in the same place. -/
theorem Fits.meet (he : e.Fits lines) (hf : f.Fits lines) (hj : j ≤ e.len) (hk : k ≤ f.len)
    (h : e.point j = f.point k) :
    e.src = f.src ∧ e.axis = f.axis ∧ e.len = f.len ∨ (j = 0 ∨ j = e.len) ∧ (k = 0 ∨ k = f.len) := by
  have get (u) := congrArg (·.get u) h
  simp only [point, Point.get_move] at get
  have ee := he.gap.2.2.2; have ff := hf.gap.2.2.2
  by_cases same : e.axis = f.axis
  · have := get e.axis; have := ee _ (hf.on _); have := ee _ (same ▸ hf.gap.2.1)
    have := ff _ (he.on _); have := ff _ (same ▸ he.gap.2.1); have := he.pos; have := hf.pos
    simp only [same, if_true] at *
    by_cases start : e.src.get f.axis = f.src.get f.axis
    · exact .inl ⟨Point.ext_get fun u => by have := get u; grind, trivial, by omega⟩
    · exact .inr (by omega)
  · have a := get e.axis; have b := get f.axis; have := ee _ (hf.on _); have := ff _ (he.on _)
    simp only [same, Ne.symm same, if_true, if_false] at a b
    exact .inr (by omega)

theorem Fits.unit_inj (he : e.Fits lines) (hf : f.Fits lines) (hj : j < e.len) (hk : k < f.len)
    (h : e.unit j = f.unit k) :
    e = f := by
  simp only [unit, Step.mk.injEq] at h
  have axis : e.axis = f.axis := Point.move_one_inj (p := e.point j) (by rw [← point_succ, h.2.1, point_succ, h.1])
  have get (u) := congrArg (·.get u) h.1
  simp only [point, Point.get_move, axis] at get
  have := he.gap; have := hf.gap; have along := get f.axis
  have : e.src.get f.axis = f.src.get f.axis ∧ e.len = f.len := by grind [Gap]
  have : e.src = f.src := Point.ext_get fun u => by have := get u; grind
  cases e; cases f; simp_all

end Piece

/-- An edge of the grid that the net allows. -/
structure Net.HasPiece (net : Net) (lines : Lines) (e : Piece) : Prop extends e.Fits lines where
  price : net.price e.src e.axis = some e.rate

theorem Net.HasPiece.allows {e : Piece} (h : net.HasPiece lines e) (w : net.Within lines) {k} (hk : k < e.len) :
    net.problem.allows (e.unit k) := by
  refine ⟨e.axis, Piece.point_succ, Net.price_slide w h.price (fun l m => ?_) fun u ne l _ => ?_⟩
  · have := h.gap.2.2.2 l m; simp [Piece.unit, Piece.point]; omega
  · simp [Piece.unit, Piece.point, Point.get_move_ne ne]

/-- All the unit steps of some pieces. -/
def expand (F : List Piece) : List (Step Point) := F.flatMap fun e => e.units e.len

variable {F : List Piece}

theorem mem_expand {s} : s ∈ expand F ↔ ∃ e ∈ F, ∃ k < e.len, s = e.unit k := by simp [expand, Piece.mem_units]

theorem total_expand : total (expand F) = total (F.map (·.step)) := by
  induction F with
  | nil => rfl
  | cons e F ih => have := e.total_units e.len; simp_all [expand, total, Piece.step]

theorem path_expand {e} (m : e ∈ F) {k} (hk : k ≤ e.len) : Path (· ∈ expand F) e.src (e.point k) (e.rate * k) := by
  induction k with
  | zero => simpa using .start
  | succ k ih => exact (ih (by omega)).step (.inl (mem_expand.2 ⟨e, m, k, hk, rfl⟩))

theorem Path.expand {a b n} (p : Path (· ∈ F.map (·.step)) a b n) : Path (· ∈ expand F) a b n :=
  p.bind id fun s m => by obtain ⟨e, me, rfl⟩ := List.mem_map.1 m; exact path_expand me (Nat.le_refl _)

theorem nodup_expand (fits : ∀ e ∈ F, e.Fits lines) (once : F.Nodup) : (expand F).Nodup := by
  refine List.pairwise_flatMap.2 ⟨fun e _ => ?_, once.imp_of_mem fun he hf ne s hs t ht same => ?_⟩
  · induction e.len with
    | zero => simp [Piece.units]
    | succ n ih =>
      refine List.pairwise_cons.2 ⟨fun s m same => ?_, ih⟩
      obtain ⟨k, _, rfl⟩ := Piece.mem_units.1 m
      have := Piece.point_inj (congrArg (·.src) same); omega
  · obtain ⟨j, hj, rfl⟩ := Piece.mem_units.1 hs
    obtain ⟨k, hk, rfl⟩ := Piece.mem_units.1 ht
    exact ne ((fits _ he).unit_inj (fits _ hf) hj hk same)

/-- The far end of a piece's next unit is beyond all that its earlier units and the other pieces reach. -/
private theorem unit_is_new {e : Piece} (he : e.Fits lines) (fits : ∀ f ∈ F, f.Fits lines)
    (new : ¬ Joined (· ∈ F.map (·.step)) e.src (e.point e.len)) {n} (hn : n < e.len) :
    ¬ Joined (· ∈ e.units n ++ expand F) (e.point n) (e.point (n + 1)) := by
  let J := Joined (· ∈ F.map (·.step)) e.src
  have ends {f} (m : f ∈ F) {k} (h : k = 0 ∨ k = f.len) : J (f.point k) ↔ J f.src := by
    have : Joined (· ∈ F.map (·.step)) f.src (f.point f.len) := .single (s := f.step) (List.mem_map_of_mem m)
    rcases h with rfl | rfl
    · simp
    · exact ⟨(·.trans this.symm), (·.trans this)⟩
  let side (p : Point) := (∃ j ≤ n, p = e.point j) ∨ ∃ f ∈ F, ∃ j ≤ f.len, p = f.point j ∧ J f.src
  have on {g} (mg : g ∈ F) {k} (hk : k ≤ g.len) : side (g.point k) ↔ J g.src := by
    refine ⟨?_, fun j => .inr ⟨g, mg, k, hk, rfl, j⟩⟩
    rintro (⟨j, hj, h⟩ | ⟨f, mf, j, hj, h, joined⟩)
    · rcases (fits g mg).meet he hk (by omega) h with ⟨same, -⟩ | ⟨a, b⟩
      · exact same ▸ .refl
      · exact (ends mg a).1 (by rw [h, show j = 0 by omega, Piece.point_zero]; exact .refl)
    · rcases (fits g mg).meet (fits f mf) hk hj h with ⟨same, -⟩ | ⟨a, b⟩
      · exact same ▸ joined
      · exact (ends mg a).1 (h ▸ (ends mf b).2 joined)
  intro joined
  have : side (e.point (n + 1)) := by
    refine joined.keeps side (fun s m => ?_) (.inl ⟨n, by omega, rfl⟩)
    rcases List.mem_append.1 m with m | m
    · obtain ⟨k, _, rfl⟩ := Piece.mem_units.1 m
      exact iff_of_true (.inl ⟨k, by omega, rfl⟩) (.inl ⟨k + 1, by omega, rfl⟩)
    · obtain ⟨g, mg, k, hk, rfl⟩ := mem_expand.1 m
      exact (on mg (by omega)).trans (on mg hk).symm
  rcases this with ⟨j, _, h⟩ | ⟨f, mf, j, hj, h, joined⟩
  · have := Piece.point_inj h; omega
  · rcases he.meet (fits f mf) hn hj h with ⟨a, b, c⟩ | ⟨a, b⟩
    · exact new ((by simp [Piece.point, a, b, c] : f.point f.len = e.point e.len) ▸ (ends mf (.inr rfl)).2 joined)
    · exact new (by rw [← show n + 1 = e.len by omega, h]; exact (ends mf b).2 joined)

theorem noLoop_expand (fits : ∀ e ∈ F, e.Fits lines) (h : NoLoop (F.map (·.step))) : NoLoop (expand F) := by
  induction F with
  | nil => trivial
  | cons e F ih =>
    rw [List.forall_mem_cons] at fits
    have (n) (hn : n ≤ e.len) : NoLoop (e.units n ++ expand F) := by
      induction n with
      | zero => exact ih fits.2 h.2
      | succ n ih => exact ⟨unit_is_new fits.1 fits.2 h.1 hn, ih (by omega)⟩
    exact this _ (Nat.le_refl _)

end Hanan
