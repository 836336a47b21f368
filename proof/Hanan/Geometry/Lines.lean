import Hanan.Basic

/-! The lines of one axis, and how to push every coordinate onto one without adding cost. -/
namespace Hanan

def insertLine (x : Int) : List Int → List Int
  | [] => [x]
  | y :: l => if x < y then x :: y :: l else if x = y then y :: l else y :: insertLine x l

theorem mem_insertLine {x y l} : y ∈ insertLine x l ↔ y = x ∨ y ∈ l := by
  fun_induction insertLine x l <;> grind

/-- The distinct values in rising order, and `[0]` for none. The sort only makes the insertions quick. -/
def sortLines (values : List Int) : List Int := (values.headD 0 :: values).mergeSort.foldr insertLine []

theorem mem_sortLines {values x} : x ∈ sortLines values ↔ x = values.headD 0 ∨ x ∈ values := by
  have (l : List Int) : x ∈ l.foldr insertLine [] ↔ x ∈ l := by induction l <;> simp [mem_insertLine, *]
  simp [sortLines, this]

theorem sortLines_rise (values) : (sortLines values).Pairwise (· < ·) := by
  have insert (x l) (h : l.Pairwise (· < ·)) : (insertLine x l).Pairwise (· < ·) := by
    fun_induction insertLine x l <;> simp only [List.pairwise_cons, mem_insertLine] at * <;> grind
  unfold sortLines
  induction (values.headD 0 :: values).mergeSort with
  | nil => simp
  | cons x l ih => exact insert _ _ ih

/-- `a` and `b` are neighbouring lines. -/
def Gap (lines : List Int) (a b : Int) : Prop := a ∈ lines ∧ b ∈ lines ∧ a < b ∧ ∀ l ∈ lines, l ≤ a ∨ b ≤ l

/-- Each line, with the distance to the next. -/
def gaps : List Int → List (Int × Nat)
  | a :: b :: l => (a, (b - a).toNat) :: gaps (b :: l)
  | _ => []

theorem gap_cons {a b : Int} {l x y} (rise : (a :: b :: l).Pairwise (· < ·)) :
    Gap (a :: b :: l) x y ↔ x = a ∧ y = b ∨ Gap (b :: l) x y := by
  simp only [List.pairwise_cons, List.forall_mem_cons] at rise
  have := rise.1.2 x; have := rise.1.2 y; have := rise.2.1 x; have := rise.2.1 y
  simp only [Gap, List.forall_mem_cons]
  grind

theorem mem_gaps {lines : List Int} (rise : lines.Pairwise (· < ·)) {a n} :
    (a, n) ∈ gaps lines ↔ Gap lines a (a + n) := by
  match lines with
  | [] | [_] => simp [gaps, Gap] <;> omega
  | x :: y :: l =>
    have : x < y := List.rel_of_pairwise_cons rise (.head _)
    rw [gaps, List.mem_cons, gap_cons rise, mem_gaps rise.of_cons, Prod.mk.injEq]
    exact or_congr (by omega) .rfl

theorem exists_gap {lines : List Int} {a b x} (ha : a ∈ lines) (hb : b ∈ lines) (low : a ≤ x) (high : x < b) :
    ∃ c d, Gap lines c d ∧ c ≤ x ∧ x < d := by
  by_cases gap : ∀ l ∈ lines, l ≤ a ∨ b ≤ l
  · exact ⟨a, b, ⟨ha, hb, by omega, gap⟩, low, high⟩
  · obtain ⟨l, hl, _, _⟩ : ∃ l ∈ lines, a < l ∧ l < b := by grind
    by_cases side : l ≤ x
    · exact exists_gap hl hb side high
    · exact exists_gap ha hl low (by omega)
termination_by (b - a).toNat
decreasing_by all_goals omega

/-- Moving from `x` to `y` passes no line and leaves none. -/
def Near (lines : List Int) (x y : Int) : Prop := ∀ l ∈ lines, (l ≤ x → l ≤ y) ∧ (x ≤ l → y ≤ l)

theorem Near.eq {lines x y} (h : Near lines x y) (on : x ∈ lines) : y = x := by have := h x on; omega

section
variable {α : Type} (items : List α) (column : α → Int) (weight : α → Nat)

/-- The weight of the items in the columns from `a` up to, but without, `b`. -/
private def within (a b : Int) : Nat := sum items fun s => if a ≤ column s ∧ column s < b then weight s else 0

/-- Some column weighs no more than the mean. -/
private theorem exists_light (a : Int) (n : Nat) : ∃ c, a ≤ c ∧ c ≤ a + n ∧
    (n + 1) * within items column weight c (c + 1) ≤ within items column weight a (a + n + 1) := by
  induction n with
  | zero => exact ⟨a, by simp⟩
  | succ n ih =>
    obtain ⟨c, _, _, light⟩ := ih
    have : within items column weight a (a + n + 1) + within items column weight (a + n + 1) (a + n + 1 + 1)
        ≤ within items column weight a (a + (n + 1 : Nat) + 1) := by
      unfold within; rw [← sum_add]; exact sum_le fun s _ => by grind
    rcases Nat.le_total (within items column weight c (c + 1)) (within items column weight (a + n + 1) (a + n + 1 + 1))
      with le | le
    · exact ⟨c, by omega, by omega, by rw [Nat.succ_mul]; omega⟩
    · have := Nat.mul_le_mul_left (n + 1) le
      exact ⟨a + n + 1, by omega, by omega, by rw [Nat.succ_mul]; omega⟩

/-- Between two neighbouring lines, cut at the lightest column, and push each side onto its line. The items in that
column are stretched over the whole gap, and the others vanish. -/
theorem exists_push (a : Int) (rest : List Int) (rise : (a :: rest).Pairwise (· < ·)) : ∃ φ : Int → Int,
    (∀ x, φ x ∈ a :: rest ∧ Near (a :: rest) x (φ x)) ∧
    (∀ x, φ (x + 1) = φ x ∨ Gap (a :: rest) (φ x) (φ (x + 1))) ∧
    sum items (fun s => weight s * (φ (column s + 1) - φ (column s)).toNat)
      ≤ sum items fun s => if a ≤ column s then weight s else 0 := by
  induction rest generalizing a with
  | nil => exact ⟨fun _ => a, by simp [Near], by simp, by simp⟩
  | cons b rest ih =>
    obtain ⟨φ, near, gap, cheap⟩ := ih b rise.of_cons
    have ab : a < b := List.rel_of_pairwise_cons rise (.head _)
    have first : ∀ l ∈ b :: rest, b ≤ l :=
      List.forall_mem_cons.2 ⟨Int.le_refl _, fun l m => Int.le_of_lt (List.rel_of_pairwise_cons rise.of_cons m)⟩
    have flat (x) (h : x ≤ b) : φ x = b := by have := first _ (near x).1; have := (near x).2 b (.head _); omega
    obtain ⟨n, hn⟩ : ∃ n : Nat, b = a + n + 1 := ⟨(b - a - 1).toNat, by omega⟩
    obtain ⟨c, _, _, light⟩ := exists_light items column weight a n
    refine ⟨fun x => if x ≤ c then a else φ x, fun x => ?_, fun x => ?_, ?_⟩
    · have := first _ (near x).1
      by_cases h : x ≤ c <;> simp only [h, if_true, if_false]
      · exact ⟨.head _, List.forall_mem_cons.2 ⟨by omega, fun l m => by have := first l m; omega⟩⟩
      · exact ⟨.tail _ (near x).1, List.forall_mem_cons.2 ⟨by omega, (near x).2⟩⟩
    · rw [gap_cons rise]
      have := gap x; have := flat (x + 1); grind
    · refine Nat.le_trans (m := (n + 1) * within items column weight c (c + 1) + sum items fun s =>
        weight s * (φ (column s + 1) - φ (column s)).toNat) ?_ (Nat.le_trans (Nat.add_le_add light cheap) ?_)
      · rw [within, ← sum_mul, ← sum_add]
        refine sum_le fun s _ => ?_
        rcases Int.lt_trichotomy (column s) c with h | h | h
        · simp [show column s + 1 ≤ c by omega, show column s ≤ c by omega]
        · have : (φ (c + 1) - a).toNat = n + 1 := by rw [flat _ (by omega)]; omega
          simp [h, show ¬ c + 1 ≤ c by omega, show c < c + 1 by omega, this, Nat.mul_comm]
        · simp [show ¬ column s + 1 ≤ c by omega, show ¬ column s ≤ c by omega]
      · rw [within, ← sum_add]; exact sum_le fun s _ => by grind
end

end Hanan
