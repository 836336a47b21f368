import Hanan.Geometry.Lines

/-! A step may move between lines and stay allowed, since no obstacle has a side there. -/
namespace Hanan
variable {net : Net} {p q : Point} {axis u : Axis} {j k : Int}

def Axis.all : List Axis := [.x, .y, .layer]
@[simp] theorem Axis.mem_all : axis ∈ Axis.all := by cases axis <;> simp [all]

theorem Point.ext_get (h : ∀ u, p.get u = q.get u) : p = q := by
  cases p; cases q; simpa [get] using And.intro (h .x) (And.intro (h .y) (h .layer))

theorem Point.get_move : (p.move axis k).get u = p.get u + if u = axis then k else 0 := by
  cases axis <;> cases u <;> simp [move, get]

@[simp] theorem Point.get_move_self : (p.move axis k).get axis = p.get axis + k := by simp [get_move]
theorem Point.get_move_ne (h : u ≠ axis) : (p.move axis k).get u = p.get u := by simp [get_move, h]
@[simp] theorem Point.move_zero : p.move axis 0 = p := by cases axis <;> simp [move]
@[simp] theorem Point.move_move : (p.move axis j).move axis k = p.move axis (j + k) := by
  cases axis <;> simp [move, Int.add_assoc]

theorem Point.move_one_inj (h : p.move axis 1 = p.move u 1) : axis = u := by
  have := congrArg (·.get axis) h
  simp only [get_move] at this; grind

/-- The lines of each axis. The layers count as lines too. -/
abbrev Lines := Axis → List Int

/-- These lines include the net's Hanan grid. -/
structure Net.Within (net : Net) (lines : Lines) : Prop where
  rise : ∀ u, (lines u).Pairwise (· < ·)
  some : ∀ u, lines u ≠ []
  has : ∀ u, ∀ l ∈ net.lines u, l ∈ lines u

/-- A structure, so that the lists are made once. -/
structure Grid where
  (xs ys layers : List Int)

def Grid.lines (grid : Grid) : Lines | .x => grid.xs | .y => grid.ys | .layer => grid.layers

/-- The Hanan grid, with more lines through `extra`. -/
def Net.grid (net : Net) (extra : List Point := []) : Grid :=
  let along u := sortLines (net.lines u ++ extra.map (·.get u))
  ⟨along .x, along .y, along .layer⟩

theorem Net.grid_lines (net : Net) (extra u) :
    (net.grid extra).lines u = sortLines (net.lines u ++ extra.map (·.get u)) := by
  cases u <;> rfl

theorem Net.within_grid (net : Net) (extra) : net.Within (net.grid extra).lines := by
  refine ⟨fun u => ?_, fun u => ?_, fun u l m => ?_⟩ <;> rw [grid_lines]
  · exact sortLines_rise _
  · exact List.ne_nil_of_mem (mem_sortLines.2 (.inl rfl))
  · exact mem_sortLines.2 (.inr (List.mem_append_left _ m))

variable {lines : Lines}

theorem Net.Within.box (w : net.Within lines) {shapes box} (pin : shapes ∈ net.pins) (m : box ∈ shapes) (u) :
    box.a.get u ∈ lines u ∧ box.b.get u ∈ lines u := by
  constructor <;>
    exact w.has u _ (List.mem_append_left _ (List.mem_flatMap.2 ⟨box, List.mem_flatten.2 ⟨_, pin, m⟩, by simp⟩))

theorem Net.Within.layer (w : net.Within lines) {l : Int} (low : 0 ≤ l) (high : l < net.layers.length) :
    l ∈ lines .layer :=
  w.has _ _ (List.mem_append_right _ (List.mem_map.2 ⟨l.toNat, by simp; omega, by simp; omega⟩))

theorem Net.price_eq {c} : net.price p axis = some c ↔
    0 ≤ p.layer ∧ net.blocks p axis = false ∧ net.rate p.layer.toNat axis = some c := by
  simp [price, and_assoc]

theorem Net.price_layers {c} (h : net.price p axis = some c) :
    0 ≤ p.layer ∧ (p.move axis 1).layer < net.layers.length := by
  obtain ⟨_, -, h⟩ := price_eq.1 h
  cases axis <;> simp [rate, Point.move, Option.bind_eq_some_iff, List.getElem?_eq_some_iff] at h ⊢ <;> grind

/-- The columns of squares from `i` and from `j` lie between the same lines. -/
def Alike (lines : List Int) (i j : Int) : Prop := ∀ l ∈ lines, l ≤ i ↔ l ≤ j

private theorem covers_alike (w : net.Within lines) {o : Obstacle} (m : o ∈ net.obstacles) {s t : Int × Int}
    (hx : Alike (lines .x) s.1 t.1) (hy : Alike (lines .y) s.2 t.2) : o.covers s = o.covers t := by
  unfold Obstacle.covers
  rw [List.countP_congr fun c hc => ?_]
  have x := hx c.1 (w.has _ _ (List.mem_append_right _ (List.mem_flatMap.2 ⟨o, m, List.mem_map_of_mem hc⟩)))
  have y := hy c.2 (w.has _ _ (List.mem_append_right _ (List.mem_flatMap.2 ⟨o, m, List.mem_map_of_mem hc⟩)))
  simp [x, y]

private theorem mem_squaresAround {s : Int × Int} :
    s ∈ squaresAround p q ↔ (s.1 = p.x ∨ s.1 = q.x - 1) ∧ (s.2 = p.y ∨ s.2 = q.y - 1) := by
  cases s; simp [squaresAround]; omega

/-- An allowed step stays allowed if it slides along its gap, and sideways onto a line. -/
theorem Net.price_slide (w : net.Within lines) {c} (h : net.price p axis = some c)
    (along : Alike (lines axis) (p.get axis) (q.get axis))
    (across : ∀ u, u ≠ axis → Near (lines u) (p.get u) (q.get u)) :
    net.price q axis = some c := by
  have layer : q.layer = p.layer := by
    obtain ⟨low, high⟩ := price_layers h
    by_cases via : axis = .layer
    · subst via
      simp only [Point.move] at high
      have := along p.layer (w.layer low (by omega)); have := along (p.layer + 1) (w.layer (by omega) high)
      simp only [Point.get] at *; omega
    · exact (across .layer (Ne.symm via)).eq (w.layer low (by cases axis <;> first | exact high | contradiction))
  have column (u i) (hi : i = p.get u ∨ i = (p.move axis 1).get u - 1) :
      ∃ j, (j = q.get u ∨ j = (q.move axis 1).get u - 1) ∧ Alike (lines u) i j := by
    by_cases e : u = axis
    · subst e; exact ⟨_, .inl rfl, (by simpa using hi : i = p.get u) ▸ along⟩
    · simp only [Point.get_move_ne e] at hi ⊢
      refine ⟨if i < q.get u then q.get u - 1 else q.get u, by omega, fun l m => ?_⟩
      have := across u e l m; omega
  have square (s) (m : s ∈ squaresAround p (p.move axis 1)) :
      ∃ t ∈ squaresAround q (q.move axis 1), ∀ o ∈ net.obstacles, o.covers s = o.covers t := by
    obtain ⟨i, hi, x⟩ := column .x _ (mem_squaresAround.1 m).1
    obtain ⟨j, hj, y⟩ := column .y _ (mem_squaresAround.1 m).2
    exact ⟨(i, j), mem_squaresAround.2 ⟨hi, hj⟩, fun o m => covers_alike w m x y⟩
  have top : (q.move axis 1).layer = (p.move axis 1).layer := by cases axis <;> simp [Point.move, layer]
  rw [price_eq, ← Bool.not_eq_true] at h ⊢
  refine ⟨layer ▸ h.1, fun blocked => h.2.1 ?_, layer ▸ h.2.2⟩
  simp only [blocks, layer, top] at blocked ⊢
  obtain ⟨l, hl, blocked⟩ := List.any_eq_true.1 blocked
  refine List.any_eq_true.2 ⟨l, hl, ?_⟩
  by_cases closed : net.closedSeams <;>
    simp only [closed, if_true, if_false, Bool.false_eq_true, List.any_eq_true, List.all_eq_true] at blocked ⊢
  · intro s m
    obtain ⟨t, mt, same⟩ := square s m
    obtain ⟨o, mo, covers⟩ := blocked t mt
    exact ⟨o, mo, same o (List.mem_filter.1 mo).1 ▸ covers⟩
  · obtain ⟨o, mo, covers⟩ := blocked
    refine ⟨o, mo, fun s m => ?_⟩
    obtain ⟨t, mt, same⟩ := square s m
    exact same o (List.mem_filter.1 mo).1 ▸ covers t mt

/-- The net with only some of its obstacles. -/
@[inline] def Net.keep (net : Net) (which : Obstacle → Bool) : Net :=
  { net with obstacles := net.obstacles.filter which }

theorem Net.price_keep {c} (which) (h : net.price p axis = some c) : (net.keep which).price p axis = some c := by
  rw [price_eq, ← Bool.not_eq_true] at h ⊢
  refine ⟨h.1, fun blocked => h.2.1 ?_, h.2.2⟩
  obtain ⟨l, hl, blocked⟩ := List.any_eq_true.1 blocked
  refine List.any_eq_true.2 ⟨l, hl, ?_⟩
  by_cases closed : net.closedSeams <;> simp only [keep, closed, if_true, if_false, Bool.false_eq_true,
    List.any_eq_true, List.all_eq_true, List.mem_filter] at blocked ⊢
  · intro s m
    obtain ⟨o, mo, covers⟩ := blocked s m
    exact ⟨o, ⟨mo.1.1, mo.2⟩, covers⟩
  · obtain ⟨o, mo, covers⟩ := blocked
    exact ⟨o, ⟨mo.1.1, mo.2⟩, covers⟩

end Hanan
