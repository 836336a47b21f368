import Hanan.Spec

/-! Tests that can fail, sums over lists, and paths. -/
namespace Hanan
variable {α β V W : Type}

/-- A result, or the reason for a rejection. -/
abbrev Checked := Except String

/-- Every test of the checker is a call of this. `scripts/waive.py` waives each in turn. -/
@[inline] def require (test : Bool) (reason : String) : Checked Unit := if test then .ok () else .error reason

theorem require_ok {test reason u} : require test reason = .ok u ↔ test = true := by
  cases test <;> simp [require]

theorem bind_ok {x : Checked α} {f : α → Checked β} {b} : x >>= f = .ok b ↔ ∃ a, x = .ok a ∧ f a = .ok b := by
  cases x <;> simp [bind, Except.bind]

theorem then_ok {test reason} {f : Unit → Checked β} {b} :
    require test reason >>= f = .ok b ↔ test = true ∧ f () = .ok b := by
  cases test <;> simp [require, bind, Except.bind]

theorem pure_ok {a b : α} : (pure a : Checked α) = .ok b ↔ a = b := by simp [pure, Except.pure]

/-- Turns "this block ran to its end" into the list of what it tested. -/
macro "passed" h:ident : tactic => `(tactic| simp only [↓ then_ok, bind_ok, require_ok, pure_ok, List.all_eq_true,
  List.any_eq_true, decide_eq_true_eq] at $h:ident)

theorem foldlM_keeps (Q : β → Prop) {f : β → α → Checked β} {l : List α} {first last : β}
    (h : l.foldlM f first = .ok last) (start : Q first) (step : ∀ b a c, f b a = .ok c → Q b → Q c) : Q last := by
  induction l generalizing first with
  | nil => exact pure_ok.1 h ▸ start
  | cons a l ih =>
    rw [List.foldlM_cons] at h
    obtain ⟨b, hb, h⟩ := bind_ok.1 h
    exact ih h (step _ _ _ hb start)

@[inline] def sum (l : List α) (f : α → Nat) : Nat := l.foldl (fun n a => n + f a) 0

theorem sum_eq (l : List α) (f : α → Nat) : sum l f = (l.map f).sum := by
  rw [List.sum_eq_foldl, List.foldl_map, sum]

@[simp] theorem sum_nil (f : α → Nat) : sum [] f = 0 := rfl
@[simp] theorem sum_cons (a : α) (l f) : sum (a :: l) f = f a + sum l f := by simp [sum_eq]
@[simp] theorem sum_append (l m : List α) (f) : sum (l ++ m) f = sum l f + sum m f := by simp [sum_eq]
@[simp] theorem sum_map (l : List α) (g : α → β) (f) : sum (l.map g) f = sum l fun a => f (g a) := by
  induction l <;> simp [*]
@[simp] theorem sum_zero (l : List α) : sum l (fun _ => 0) = 0 := by induction l <;> simp [*]

theorem total_eq (T : List (Step V)) : total T = sum T (·.cost) := (sum_eq ..).symm

theorem sum_add (l : List α) (f g : α → Nat) : sum l (fun a => f a + g a) = sum l f + sum l g := by
  induction l <;> simp [*]; omega

theorem sum_mul (l : List α) (k : Nat) (f : α → Nat) : sum l (fun a => k * f a) = k * sum l f := by
  induction l <;> simp [*, Nat.mul_add]

theorem sum_comm (l : List α) (m : List β) (f : α → β → Nat) :
    sum l (fun a => sum m (f a)) = sum m fun b => sum l (f · b) := by
  induction l <;> simp [*, sum_add]

theorem sum_le {l : List α} {f g : α → Nat} (h : ∀ a ∈ l, f a ≤ g a) : sum l f ≤ sum l g := by
  induction l with
  | nil => simp
  | cons a l ih => simpa using Nat.add_le_add (h a (by simp)) (ih fun b hb => h b (by simp [hb]))

theorem sum_subset {l m : List α} (f : α → Nat) (once : l.Nodup) (h : ∀ a ∈ l, a ∈ m) : sum l f ≤ sum m f := by
  induction l generalizing m with
  | nil => simp
  | cons a l ih =>
    obtain ⟨p, q, rfl⟩ := List.append_of_mem (h a (by simp))
    rw [List.nodup_cons] at once
    have := ih (m := p ++ q) once.2 fun b hb => by have := h b (by simp [hb]); grind
    simp at this ⊢; omega

theorem dvd_sum {l : List α} {f : α → Nat} {g : Nat} (h : ∀ a ∈ l, g ∣ f a) : g ∣ sum l f := by
  induction l with
  | nil => simp
  | cons a l ih => simpa using Nat.dvd_add (h a (by simp)) (ih fun b hb => h b (by simp [hb]))

@[inline] def Step.flip (s : Step V) : Step V := ⟨s.dst, s.src, s.cost⟩
@[inline] def Step.map (f : V → W) (s : Step V) : Step W := ⟨f s.src, f s.dst, s.cost⟩

@[simp] theorem total_map (f : V → W) (T : List (Step V)) : total (T.map (·.map f)) = total T := by
  simp [total_eq, Step.map]

variable {link : Step V → Prop} {link' : Step W → Prop} {a b c : V} {m n : Nat}

theorem Path.single {s : Step V} (h : link s) : Path link s.src s.dst s.cost := by
  simpa using Path.start.step (link := link) (c := s.dst) (cost := s.cost) (.inl h)

theorem Path.trans (p : Path link a b m) (q : Path link b c n) : Path link a c (m + n) := by
  induction q with
  | start => exact p
  | step _ h ih => exact Nat.add_assoc .. ▸ ih.step h

theorem Path.symm (p : Path link a b n) : Path link b a n := by
  induction p with
  | start => exact .start
  | step _ h ih => simpa [Nat.add_comm] using (Path.start.step h.symm).trans ih

/-- Each step may be replaced by a path that costs the same. -/
theorem Path.bind (f : V → W) (h : ∀ s, link s → Path link' (f s.src) (f s.dst) s.cost) (p : Path link a b n) :
    Path link' (f a) (f b) n := by
  induction p with
  | start => exact .start
  | step _ l ih => exact ih.trans (l.elim (h _) fun l => (h _ l).symm)

theorem Path.mono {more : Step V → Prop} (h : ∀ s, link s → more s) (p : Path link a b n) : Path more a b n :=
  p.bind id fun s l => .single (h s l)

theorem Path.map {T : List (Step V)} (f : V → W) (p : Path (· ∈ T) a b n) :
    Path (· ∈ T.map (·.map f)) (f a) (f b) n :=
  p.bind f fun s l => .single (s := s.map f) (List.mem_map_of_mem l)

theorem Joined.refl : Joined link a a := ⟨_, .start⟩
theorem Joined.single {s : Step V} (h : link s) : Joined link s.src s.dst := ⟨_, .single h⟩
theorem Joined.symm : Joined link a b → Joined link b a := fun ⟨_, p⟩ => ⟨_, p.symm⟩
theorem Joined.trans : Joined link a b → Joined link b c → Joined link a c := fun ⟨_, p⟩ ⟨_, q⟩ => ⟨_, p.trans q⟩

/-- What no step changes is the same at both ends. -/
theorem Joined.keeps (Q : V → Prop) (h : ∀ s, link s → (Q s.src ↔ Q s.dst)) (j : Joined link a b) (q : Q a) : Q b := by
  obtain ⟨_, p⟩ := j
  induction p with
  | start => exact q
  | step _ l ih => exact l.elim (fun l => (h _ l).1 ih) fun l => (h _ l).2 ih

theorem Joined.bind (f : V → W) (h : ∀ s, link s → Joined link' (f s.src) (f s.dst)) (j : Joined link a b) :
    Joined link' (f a) (f b) :=
  j.keeps (fun v => Joined link' (f a) (f v)) (fun s l => ⟨(·.trans (h s l)), (·.trans (h s l).symm)⟩) .refl

/-- A path is a network of its own, which costs what the path does. -/
theorem Path.steps (p : Path link a b n) : ∃ T, (∀ s ∈ T, link s) ∧ total T = n ∧ Joined (· ∈ T) a b := by
  induction p with
  | start => exact ⟨[], by simp, rfl, .refl⟩
  | @step b c n cost _ l ih =>
    obtain ⟨T, sub, rfl, _, p⟩ := ih
    obtain ⟨s, ls, e⟩ : ∃ s, link s ∧ (⟨b, c, cost⟩ = s ∨ ⟨c, b, cost⟩ = s) := by grind
    refine ⟨s :: T, by grind, by rcases e with rfl | rfl <;> simp [total, Nat.add_comm], _,
      (p.mono fun _ => List.mem_cons_of_mem _).step (cost := cost) (by grind)⟩

/-- `bound` is at most `cost`. The bound `none` says that there is no tree, so it is under no cost. -/
def Under (bound : Option Nat) (cost : Nat) : Prop := ∃ b, bound = some b ∧ b ≤ cost

theorem Under.trans {bound : Option Nat} : Under bound m → m ≤ n → Under bound n :=
  fun ⟨b, e, h⟩ l => ⟨b, e, Nat.le_trans h l⟩

end Hanan
