import Hanan.Geometry.Pieces

/-!
# The stacked Hanan grid keeps an optimum

Push every point onto a crossing, one axis apart from the other. Each unit step vanishes or becomes an edge of the
grid. No cost rises, nothing enters an obstacle, and no pin is lost.
-/
namespace Hanan
variable {net : Net} {lines : Lines}

/-- Where an edge along `axis` can start on the axis `u`, and how far it goes there. -/
def spans (values : List Int) (axis u : Axis) : List (Int × Nat) := if u = axis then gaps values else values.map (·, 0)

theorem mem_spans {e : Piece} (fits : e.Fits lines) {u} (rise : (lines u).Pairwise (· < ·)) :
    (e.src.get u, if u = e.axis then e.len else 0) ∈ spans (lines u) e.axis u := by
  unfold spans; split
  · subst u; exact (mem_gaps rise).2 fits.gap
  · exact List.mem_map_of_mem (fits.on u)

/-- The edges of the grid. To be quick, each is held only against the obstacles that reach its lines. -/
def Net.gridEdges (net : Net) (lines : Lines) : List (Step Point) :=
  Axis.all.flatMap fun axis =>
    let (ys, layers) := (spans (lines .y) axis .y, spans (lines .layer) axis .layer)
    (spans (lines .x) axis .x).flatMap fun x =>
      let column := net.keep fun o => o.corners.any (·.1 ≤ x.1) && o.corners.any (x.1 ≤ ·.1)
      ys.flatMap fun y =>
        let here := column.keep fun o => o.corners.any (·.2 ≤ y.1) && o.corners.any (y.1 ≤ ·.2)
        layers.filterMap fun layer =>
          (here.price ⟨x.1, y.1, layer.1⟩ axis).map fun rate =>
            Piece.step ⟨⟨x.1, y.1, layer.1⟩, axis, x.2 + y.2 + layer.2, rate⟩

theorem Net.HasPiece.mem {e : Piece} (h : net.HasPiece lines e) (w : net.Within lines) :
    e.step ∈ net.gridEdges lines := by
  refine List.mem_flatMap.2 ⟨e.axis, Axis.mem_all, List.mem_flatMap.2 ⟨_, mem_spans h.toFits (w.rise .x),
    List.mem_flatMap.2 ⟨_, mem_spans h.toFits (w.rise .y), List.mem_filterMap.2 ⟨_, mem_spans h.toFits (w.rise .layer),
    Option.map_eq_some_iff.2 ⟨e.rate, price_keep _ (price_keep _ h.price), congrArg _ ?_⟩⟩⟩⟩⟩
  obtain ⟨_, axis, _, _⟩ := e
  cases axis <;> simp [Point.get]

/-- The lines that meet a box. -/
def Box.clip (box : Box) (lines : Lines) : Lines := fun u =>
  let (low, high) := (min (box.a.get u) (box.b.get u), max (box.a.get u) (box.b.get u))
  (lines u).filter fun l => low ≤ l ∧ l ≤ high

theorem Box.on_clip {box : Box} {p : Point} :
    (∀ u, p.get u ∈ box.clip lines u) ↔ (∀ u, p.get u ∈ lines u) ∧ box.Has p := by
  simp [clip, Has, forall_and]

def crossings (lines : Lines) : List Point :=
  let (ys, layers) := (lines .y, lines .layer)
  (lines .x).flatMap fun x => ys.flatMap fun y => layers.map (⟨x, y, ·⟩)

theorem mem_crossings {p : Point} : p ∈ crossings lines ↔ ∀ u, p.get u ∈ lines u := by
  simp only [crossings, List.mem_flatMap, List.mem_map]
  exact ⟨by rintro ⟨x, _, y, _, l, _, rfl⟩ u; cases u <;> assumption, fun h => ⟨_, h .x, _, h .y, _, h .layer, rfl⟩⟩

/-- The crossings in a pin's shapes. -/
def terminalOf (lines : Lines) (shapes : List Box) : List Point := shapes.flatMap fun box => crossings (box.clip lines)

theorem mem_terminalOf {shapes p} :
    p ∈ terminalOf lines shapes ↔ (∀ u, p.get u ∈ lines u) ∧ ∃ box ∈ shapes, box.Has p := by
  simp only [terminalOf, List.mem_flatMap, mem_crossings, Box.on_clip]; grind

def Net.graph (net : Net) (lines : Lines) : Graph Point := ⟨net.gridEdges lines, net.pins.map (terminalOf lines)⟩

/-- Any allowed steps can be pushed onto the grid at no more cost. -/
theorem Net.exists_pushed (w : net.Within lines) {T : List (Step Point)} (allowed : ∀ s ∈ T, net.problem.allows s) :
    ∃ (Φ : Point → Point) (S : List (Step Point)),
    (∀ p u, (Φ p).get u ∈ lines u ∧ Near (lines u) (p.get u) ((Φ p).get u)) ∧
      (∀ s ∈ S, s ∈ net.gridEdges lines) ∧ total S ≤ total T ∧ ∀ s ∈ T, Joined (· ∈ S) (Φ s.src) (Φ s.dst) := by
  let weight (u : Axis) (s : Step Point) := if s.dst = s.src.move u 1 then s.cost else 0
  have each (u) : ∃ φ : Int → Int, (∀ x, φ x ∈ lines u ∧ Near (lines u) x (φ x)) ∧
      (∀ x, φ (x + 1) = φ x ∨ Gap (lines u) (φ x) (φ (x + 1))) ∧
      sum T (fun s => weight u s * (φ (s.src.get u + 1) - φ (s.src.get u)).toNat) ≤ sum T (weight u) := by
    obtain ⟨a, rest, e⟩ := List.exists_cons_of_ne_nil (w.some u)
    obtain ⟨φ, near, gap, cheap⟩ := exists_push T (·.src.get u) (weight u) a rest (e ▸ w.rise u)
    exact ⟨φ, e ▸ near, e ▸ gap, Nat.le_trans cheap (sum_le fun _ _ => by split <;> omega)⟩
  obtain ⟨φ, hφ⟩ := Classical.axiomOfChoice each
  let Φ (p : Point) : Point := ⟨φ .x p.x, φ .y p.y, φ .layer p.layer⟩
  have get (p u) : (Φ p).get u = φ u (p.get u) := by cases u <;> rfl
  let cost (s : Step Point) := sum Axis.all fun u => weight u s * (φ u (s.src.get u + 1) - φ u (s.src.get u)).toNat
  let image (s : Step Point) : Step Point := ⟨Φ s.src, Φ s.dst, cost s⟩
  have only {s : Step Point} {axis} (h : s.dst = s.src.move axis 1) (u) : weight u s = if u = axis then s.cost else 0 :=
    ite_congr (propext ⟨fun e => Point.move_one_inj (e.symm.trans h), (· ▸ h)⟩) (fun _ => rfl) fun _ => rfl
  refine ⟨Φ, (T.filter fun s => Φ s.src ≠ Φ s.dst).map image, fun p u => get p u ▸ (hφ u).1 _, ?_, ?_, fun s m => ?_⟩
  · simp only [List.forall_mem_map, List.mem_filter, decide_eq_true_eq]
    rintro s ⟨m, moves⟩
    obtain ⟨axis, dst, price⟩ := allowed s m
    let len := φ axis (s.src.get axis + 1) - φ axis (s.src.get axis)
    have far : Φ s.dst = (Φ s.src).move axis len := Point.ext_get fun u => by
      simp only [get, dst, Point.get_move]; split <;> simp [*, len]; omega
    have gap := ((hφ axis).2.1 (s.src.get axis)).resolve_left fun e => moves (by simp [far, len, e])
    have whole : (len.toNat : Int) = len := by have := gap.2.2.1; omega
    have has : net.HasPiece lines ⟨Φ s.src, axis, len.toNat, s.cost⟩ := by
      refine ⟨⟨fun u => get _ u ▸ ((hφ u).1 _).1, ?_⟩, price_slide w price (fun l m => ?_) fun u _ =>
        get _ u ▸ ((hφ u).1 _).2⟩
      · simp only [get, whole]; exact (by omega : φ axis (s.src.get axis + 1) = φ axis (s.src.get axis) + len) ▸ gap
      · have := ((hφ axis).1 (s.src.get axis)).2 l m; have := ((hφ axis).1 (s.src.get axis + 1)).2 l m
        have := gap.2.2.1; simp only [get]; omega
    have : cost s = s.cost * len.toNat := by simp only [cost, only dst, len]; cases axis <;> simp [Axis.all]
    simpa only [image, far, this, Piece.step, Piece.point, whole] using has.mem w
  · have less (p : Step Point → Bool) (l) : sum (List.filter p l) cost ≤ sum l cost := by
      induction l with
      | nil => simp
      | cons s l ih => rw [List.filter_cons]; split <;> simp <;> omega
    rw [total_eq, total_eq, sum_map]
    refine Nat.le_trans (less _ T) ?_
    rw [sum_comm]
    refine Nat.le_trans (sum_le fun u _ => (hφ u).2.2) ?_
    rw [sum_comm]
    refine sum_le fun s m => ?_
    obtain ⟨axis, dst, -⟩ := allowed s m
    simp only [only dst]; cases axis <;> simp [Axis.all]
  · by_cases same : Φ s.src = Φ s.dst
    · exact same ▸ .refl
    · exact .single (s := image s) (List.mem_map_of_mem (by simp [m, same]))

/-- **The theorem for geometry.** Whatever connects the pins on the integer plane, something that costs no more
connects them on the stacked Hanan grid. -/
theorem Net.grid_keeps_optimum (w : net.Within lines) {T root} (h : net.problem.Connects T root) :
    ∃ S hub, ((net.graph lines).problem net.feedThrough).Connects S hub ∧ total S ≤ total T := by
  obtain ⟨Φ, S, near, sub, cheap, joins⟩ := exists_pushed w h.1
  have stays {shapes p} (pin : shapes ∈ net.pins) : (∃ box ∈ shapes, box.Has p) → Φ p ∈ terminalOf lines shapes := by
    rintro ⟨box, m, has⟩
    refine mem_terminalOf.2 ⟨fun u => (near p u).1, box, m, fun u => ?_⟩
    have := (near p u).2 _ (w.box pin m u).1; have := (near p u).2 _ (w.box pin m u).2; have := has u; omega
  refine ⟨S, Φ root, ⟨sub, ?_⟩, cheap⟩
  refine List.forall_mem_map.2 (List.forall_mem_map.2 fun shapes pin => ?_)
  obtain ⟨v, on, joined⟩ := h.2 _ (List.mem_map_of_mem pin)
  refine ⟨Φ v, stays pin on, joined.bind Φ ?_⟩
  rintro s (m | ⟨feed, _, m, a, b⟩)
  · exact (joins s m).bind id fun _ m => .single (.inl m)
  · obtain ⟨shapes, pin, rfl⟩ := List.mem_map.1 m
    exact .single (s := s.map Φ)
      (.inr ⟨feed, _, List.mem_map_of_mem (List.mem_map_of_mem pin), stays pin a, stays pin b⟩)

end Hanan
