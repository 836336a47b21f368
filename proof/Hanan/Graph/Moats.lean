import Hanan.Graph.Distances

/-! Moats, turned round: each vertex lists its potentials, so that one pass over two lists charges an arc for all. -/
namespace Hanan

structure Moat where
  around : Nat
  potentials : List (Nat × Nat)
  deriving Inhabited

/-- A vertex's potential in each moat that has it, by falling moat. -/
inductive Levels | nil | cons (moat potential : Nat) (rest : Levels)

def Levels.get (moat : Nat) : Levels → Nat
  | nil => 0
  | cons m p rest => (if moat = m then p else 0) + rest.get moat

/-- `charged`, plus how far each moat's potential climbs from the first vertex to the second. -/
def Levels.climb (charged : Nat) : Levels → Levels → Nat
  | _, nil => charged
  | nil, cons _ b v => climb (charged + b) nil v
  | u'@_h:(cons i a u), v'@_k:(cons j b v) =>
    if i = j then climb (charged + (b - a)) u v else if i < j then climb (charged + b) u' v else climb charged u v'
termination_by u v => sizeOf u + sizeOf v
decreasing_by all_goals (subst_vars; simp; try omega)

private theorem sum_single (n j b : Nat) :
    sum (List.range n) (fun m => if m = j then b else 0) = if j < n then b else 0 := by
  induction n with
  | zero => simp
  | succ n ih => simp [List.range_succ, ih]; grind

/-- This needs no order in the lists: out of order, they only charge more. -/
theorem Levels.climb_ge (n charged : Nat) (u v : Levels) :
    charged + sum (List.range n) (fun m => v.get m - u.get m) ≤ climb charged u v := by
  have split (j b : Nat) (f g : Nat → Nat) (h : ∀ m, f m ≤ (if m = j then b else 0) + g m) :
      sum (List.range n) f ≤ b + sum (List.range n) g := by
    have := sum_le (l := List.range n) fun m _ => h m
    rw [sum_add, sum_single] at this; split at this <;> omega
  fun_induction climb charged u v with
  | case1 => simp [get]
  | case2 c j b v ih =>
    have := split j b (fun m => (cons j b v).get m - nil.get m) (fun m => v.get m - nil.get m) (by simp [get])
    omega
  | case3 c a u j b v ih =>
    have := split j (b - a) (fun m => (cons j b v).get m - (cons j a u).get m) (fun m => v.get m - u.get m)
      (by intro m; simp only [get]; split <;> omega)
    omega
  | case4 c i a u j b v _ _ ih =>
    have := split j b (fun m => (cons j b v).get m - (cons i a u).get m) (fun m => v.get m - (cons i a u).get m)
      (by intro m; simp only [get]; omega)
    omega
  | case5 c i a u j b v _ _ ih =>
    have := split j 0 (fun m => (cons j b v).get m - (cons i a u).get m) (fun m => (cons j b v).get m - u.get m)
      (by intro m; simp only [get]; omega)
    omega

def levelsOf (size : Nat) (moats : Array Moat) : Array Levels :=
  moats.zipIdx.foldl (init := .replicate size .nil) fun table (moat, index) =>
    moat.potentials.foldl (fun table (v, potential) => table.modify v (.cons index potential)) table

/-- The way to each moat's vertex climbs its whole height, so the tree's arcs are charged at least all the heights. -/
theorem Arb.charged {root : Nat} {T : List Arc} (arb : Arb root T) (levels : Nat → Levels) (count : Nat)
    (around : Nat → Nat) (has : ∀ m ∈ List.range count, Spans root T (around m))
    (low : ∀ m ∈ List.range count, (levels root).get m = 0) :
    sum (List.range count) (fun m => (levels (around m)).get m) ≤ sum T fun a =>
        (levels a.src).climb 0 (levels a.dst) := by
  refine Nat.le_trans ?_ (sum_le fun a _ => Levels.climb_ge count 0 _ _)
  simp only [Nat.zero_add]
  rw [sum_comm]
  refine sum_le fun m hm => ?_
  simpa [low m hm] using arb.climb (fun v => (levels v).get m) (fun a => (levels a.dst).get m - (levels a.src).get m)
    (fun _ _ => by omega) _ (has m hm)

end Hanan
