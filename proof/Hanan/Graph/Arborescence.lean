import Hanan.Basic

/-! Every network holds a tree of shortest paths that points away from a root, and costs no more. -/
namespace Hanan
variable {V : Type} {root : V} {T : List (Step V)}

/-- The vertices of a tree that points away from `root`. -/
def Spans (root : V) : List (Step V) → V → Prop
  | [], v => v = root
  | a :: T, v => v = a.dst ∨ Spans root T v

/-- An arborescence, newest arc first: each leads from the older ones to a new vertex. -/
def Arb (root : V) : List (Step V) → Prop
  | [] => True
  | a :: T => Spans root T a.src ∧ ¬ Spans root T a.dst ∧ Arb root T

theorem spans_root : Spans root T root := by induction T <;> simp [Spans, *]

theorem Arb.ends (h : Arb root T) : ∀ a ∈ T, Spans root T a.src ∧ Spans root T a.dst ∧ a.dst ≠ root := by
  induction T with
  | nil => simp
  | cons b T ih => have := @spans_root _ root T; grind [Arb, Spans]

theorem Arb.nodup (h : Arb root T) : T.Nodup := by
  induction T with
  | nil => simp
  | cons b T ih => exact List.nodup_cons.2 ⟨fun m => h.2.1 (h.2.2.ends b m).2.1, ih h.2.2⟩

/-- The way to a vertex climbs from the root's potential to its own. -/
theorem Arb.climb (h : Arb root T) (π : V → Nat) (w : Step V → Nat) (up : ∀ a ∈ T, π a.dst ≤ π a.src + w a) :
    ∀ v, Spans root T v → π v ≤ π root + sum T w := by
  induction T with
  | nil => simp [Spans]
  | cons a T ih =>
    have ih := ih h.2.2 fun b hb => up b (by simp [hb])
    rintro v (rfl | hv)
    · have := ih _ h.1; have := up a (by simp); simp; omega
    · have := ih _ hv; simp; omega

/-- Adds arcs from `R` that are `ok`, for as long as one leads to a new vertex. -/
private theorem grow (ok : Step V → Prop) (R T : List (Step V)) (h : Arb root T) : ∃ U, Arb root U ∧
    (∀ a ∈ U, a ∈ T ∨ ok a ∧ (a ∈ R ∨ a.flip ∈ R)) ∧
    (∀ w : Step V → Nat, (∀ a, w a.flip = w a) → sum U w ≤ sum T w + sum R w) ∧
    (∀ v, Spans root T v → Spans root U v) ∧
    ∀ a, ok a → a ∈ R ∨ a.flip ∈ R → Spans root U a.src → Spans root U a.dst := by
  by_cases more : ∃ a, ok a ∧ (a ∈ R ∨ a.flip ∈ R) ∧ Spans root T a.src ∧ ¬ Spans root T a.dst
  · obtain ⟨a, oka, mem, old, new⟩ := more
    obtain ⟨e, me, he⟩ : ∃ e ∈ R, a = e ∨ a.flip = e := by grind
    obtain ⟨p, q, hR⟩ := List.append_of_mem me
    obtain ⟨U, arb, sub, cost, keeps, closed⟩ := grow ok (p ++ q) (a :: T) ⟨old, new, h⟩
    subst hR
    refine ⟨U, arb, fun b hb => by have := sub b hb; grind, fun w sym => ?_, fun v hv => keeps v (.inr hv), ?_⟩
    · have := cost w sym
      have : w e = w a := by rcases he with rfl | rfl <;> simp [sym]
      simp only [sum_append, sum_cons] at *; omega
    · intro b okb mb hb
      by_cases same : b = e ∨ b.flip = e
      · have : b.dst = a.dst ∨ b.dst = a.src := by grind [Step.flip]
        exact keeps _ (by grind [Spans])
      · exact closed b okb (by grind) hb
  · exact ⟨T, h, fun _ => .inl, fun _ _ => by omega, fun _ => id, by grind⟩
termination_by R.length
decreasing_by simp [hR]

private theorem exists_least (Q : Nat → Prop) : ∃ m, ∀ n, Q n → Q m ∧ m ≤ n := by
  refine Classical.byContradiction fun no => ?_
  have : ∀ n, ¬ Q n := fun n => Nat.strongRecOn (motive := (¬ Q ·)) n fun m ih q =>
    no ⟨m, fun n hn => ⟨q, Nat.le_of_not_lt fun lt => ih n lt hn⟩⟩
  exact no ⟨0, fun n hn => (this n hn).elim⟩

/-- `T` is a tree of shortest paths in `S`, and `depth` is the distance from its root. -/
structure PathTree (S : List (Step V)) (root : V) (T : List (Step V)) (depth : V → Nat) : Prop where
  arb : Arb root T
  sub : ∀ a ∈ T, a ∈ S ∨ a.flip ∈ S
  cheap : ∀ w : Step V → Nat, (∀ a, w a.flip = w a) → sum T w ≤ sum S w
  zero : depth root = 0
  deeper : ∀ a ∈ T, depth a.dst = depth a.src + a.cost
  reaches : ∀ {v n}, Path (· ∈ S) root v n → Spans root T v ∧ depth v ≤ n

theorem exists_pathTree (S : List (Step V)) (root : V) : ∃ T depth, PathTree S root T depth := by
  obtain ⟨d, hd⟩ := Classical.axiomOfChoice fun v => exists_least (Path (· ∈ S) root v)
  obtain ⟨T, arb, sub, cost, -, closed⟩ := grow (root := root) (fun a => d a.dst = d a.src + a.cost) S [] trivial
  have shortest : ∀ v n, Path (· ∈ S) root v n → n = d v → Spans root T v := by
    intro v n p
    induction p with
    | start => exact fun _ => spans_root
    | @step b c n cost p l ih =>
      intro e
      have := (hd b n p).2
      have := (hd c _ ((hd b n p).1.step l)).2
      exact closed ⟨b, c, cost⟩ (by simp only; omega) l (ih (by omega))
  exact ⟨T, d, arb, fun a h => ((sub a h).resolve_left (by simp)).2, by simpa using cost,
    Nat.le_zero.1 (hd root 0 .start).2, fun a h => ((sub a h).resolve_left (by simp)).1,
    fun p => ⟨shortest _ _ (hd _ _ p).1 rfl, (hd _ _ p).2⟩⟩

theorem PathTree.total_le {S depth} (h : PathTree S root T depth) : total T ≤ total S := by
  simpa [total_eq] using h.cheap (·.cost) fun _ => rfl

theorem Arb.path {depth : V → Nat} (h : Arb root T) (zero : depth root = 0)
    (deeper : ∀ a ∈ T, depth a.dst = depth a.src + a.cost) : ∀ v, Spans root T v → Path (· ∈ T) root v (depth v) := by
  induction T with
  | nil => rintro v rfl; exact zero ▸ .start
  | cons a T ih =>
    have ih := fun v hv => (ih h.2.2 (fun b hb => deeper b (by simp [hb])) v hv).mono fun _ => List.mem_cons_of_mem a
    rintro v (rfl | hv)
    · exact deeper a (by simp) ▸ (ih _ h.1).trans (.single (by simp))
    · exact ih v hv

/-- What a network joins, it joins by a path that costs no more than the whole. -/
theorem Joined.short {S : List (Step V)} {a b : V} : Joined (· ∈ S) a b → ∃ n, Path (· ∈ S) a b n ∧ n ≤ total S := by
  rintro ⟨_, p⟩
  obtain ⟨T, d, h⟩ := exists_pathTree S a
  refine ⟨d b, (h.arb.path h.zero h.deeper b (h.reaches p).1).bind id fun s m => ?_, ?_⟩
  · exact (h.sub s m).elim .single fun m => (Path.single (s := s.flip) m).symm
  · have := h.arb.climb d (·.cost) (fun a m => Nat.le_of_eq (h.deeper a m)) b (h.reaches p).1
    have := h.total_le; have := h.zero; rw [total_eq T] at *; omega

/-- Each leaf is `needed`: an arc ends on such a vertex, or on the tail of a newer arc. -/
def Trim (needed : V → Prop) : List (Step V) → Prop
  | [] => True
  | a :: T => needed a.dst ∧ Trim (fun v => v = a.src ∨ needed v) T

theorem Trim.mono {N M : V → Prop} (h : Trim N T) (sub : ∀ v, N v → M v) : Trim M T := by
  induction T generalizing N M with
  | nil => trivial
  | cons a T ih => exact ⟨sub _ h.1, ih h.2 fun v => Or.imp id (sub v)⟩

theorem Arb.trim (h : Arb root T) (N : V → Prop) :
    ∃ U, Arb root U ∧ Trim N U ∧ (∀ a ∈ U, a ∈ T) ∧ (∀ v, Spans root U v → Spans root T v) ∧
      ∀ v, N v → Spans root T v → Spans root U v := by
  induction T generalizing N with
  | nil => exact ⟨[], trivial, trivial, by simp, fun _ => id, fun _ _ => id⟩
  | cons a T ih =>
    by_cases needed : N a.dst
    · obtain ⟨U, arb, trim, sub, less, has⟩ := ih h.2.2 fun v => v = a.src ∨ N v
      exact ⟨a :: U, ⟨has _ (.inl rfl) h.1, fun s => h.2.1 (less _ s), arb⟩, ⟨needed, trim⟩, by grind,
        fun v => Or.imp id (less v), fun v n => Or.imp id (has v (.inr n))⟩
    · obtain ⟨U, arb, trim, sub, less, has⟩ := ih h.2.2 N
      exact ⟨U, arb, trim, by grind, fun v s => .inr (less v s), by grind [Spans]⟩

/-- An arc, the way to it and a way from it to a leaf share no arc. `slack` is for the induction. -/
theorem Arb.through (h : Arb root T) {N : V → Prop} (trim : Trim N T) (above below : V → Nat) (r : Step V → Nat)
    (slack : Nat) (top : above root = 0) (leaves : ∀ v, N v → v ≠ root → below v ≤ slack)
    (down : ∀ a ∈ T, above a.dst ≤ above a.src + r a) (up : ∀ a ∈ T, below a.src ≤ below a.dst + r a) :
    ∀ a ∈ T, above a.src + r a + below a.dst ≤ sum T r + slack := by
  induction T generalizing N slack with
  | nil => simp
  | cons b T ih =>
    have down' := fun a (m : a ∈ T) => down a (by simp [m])
    have last := leaves _ trim.1 (h.ends b (by simp)).2.2
    have ih := ih h.2.2 trim.2 (slack + r b) (by
      rintro v (rfl | n) ne
      · have := up b (by simp); omega
      · have := leaves v n ne; omega) down' fun a m => up a (by simp [m])
    have := h.2.2.climb above r down' _ h.1
    simp only [List.forall_mem_cons, sum_cons]
    exact ⟨by omega, fun a m => by have := ih a m; omega⟩

end Hanan
