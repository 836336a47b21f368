import Hanan.Graph.Arborescence
import Hanan.Graph.Search

/-! What both kinds of proof use: arcs, the common divisor of their costs, and lower bounds on distances. -/
namespace Hanan
variable {α : Type}

abbrev Arc := Step Nat

def bothWays (edges : List Arc) : List Arc := edges.foldl (fun arcs e => e :: e.flip :: arcs) []

theorem mem_bothWays {edges : List Arc} {a : Arc} (h : a ∈ edges ∨ a.flip ∈ edges) : a ∈ bothWays edges := by
  rw [bothWays, List.foldl_eq_foldr_reverse]
  rw [← List.mem_reverse, ← List.mem_reverse (x := a.flip)] at h
  generalize edges.reverse = l at h
  induction l with
  | nil => simp at h
  | cons e l ih => have : a.flip = e → a = e.flip := (· ▸ rfl); grind

/-- The greatest common divisor of the costs, or 1 if all are 0. -/
def grain (arcs : List Arc) : Nat :=
  max 1 (arcs.foldr (fun a g => if a.cost % g = 0 then g else Nat.gcd a.cost g) 0)

theorem grain_dvd {arcs : List Arc} {a : Arc} (h : a ∈ arcs) : grain arcs ∣ a.cost := by
  have : arcs.foldr (fun a g => if a.cost % g = 0 then g else Nat.gcd a.cost g) 0 ∣ a.cost := by
    induction arcs with
    | nil => simp at h
    | cons b l ih =>
      rw [List.foldr_cons]
      rcases List.mem_cons.1 h with rfl | h <;> split
      · exact Nat.dvd_of_mod_eq_zero ‹_›
      · exact Nat.gcd_dvd_left ..
      · exact ih h
      · exact Nat.dvd_trans (Nat.gcd_dvd_right ..) (ih h)
  rw [grain, Nat.max_def]; split <;> simp [this]

theorem le_round_down {g n limit : Nat} (h : g ∣ n) (le : n ≤ limit) : n ≤ limit / g * g := by
  rw [← Nat.div_mul_cancel h]; exact Nat.mul_le_mul_right _ (Nat.div_le_div_right le)

/-- Distances from `starts`, up to `cap`. The search is not believed: its result must start at 0, and rise by no more
than an arc's cost. That makes it a lower bound. -/
@[inline] def distances (size : Nat) (arcs : List α) (arc : α → Arc) (starts : List Nat) (cap : Nat) :
    Checked (Array Nat) := do
  let d := dijkstra size arcs arc starts cap
  require (starts.all fun v => d.getD v 0 = 0) "a search does not start at 0"
  require (arcs.all fun a => d.getD (arc a).dst 0 ≤ d.getD (arc a).src 0 + (arc a).cost) "a search missed an arc"
  pure d

theorem distances_sound {size} {arcs : List α} {arc starts cap d} (h : distances size arcs arc starts cap = .ok d) :
    (∀ v ∈ starts, d.getD v 0 = 0) ∧ ∀ a ∈ arcs, d.getD (arc a).dst 0 ≤ d.getD (arc a).src 0 + (arc a).cost := by
  unfold distances at h; passed h
  obtain ⟨zero, rise, rfl⟩ := h
  exact ⟨zero, rise⟩

/-- 0 for each vertex that the arcs reach from `root`, and 1 for the others. -/
def barred (size : Nat) (arcs : List Arc) (root : Nat) : Checked (Array Nat) :=
  distances size arcs (fun a => { a with cost := 0 }) [root] 1

theorem barred_sound {size arcs root d T v} (h : barred size arcs root = .ok d) (arb : Arb root T)
    (sub : ∀ a ∈ T, a ∈ arcs) (has : Spans root T v) : d.getD v 0 = 0 := by
  obtain ⟨zero, rise⟩ := distances_sound h
  have := arb.climb (d.getD · 0) (fun _ => 0) (fun a m => rise a (sub a m)) v has
  rw [zero root (by simp), sum_zero] at this; omega

end Hanan
