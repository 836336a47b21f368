import Std.Data.HashMap
import Hanan.Basic

/-! Searches that only advise. No theorem says what they give: the checker tests it, or is sound whatever it is. -/
namespace Hanan
open Std
variable {α V : Type}

/-- A pairing heap of vertices, as first child and next sibling. -/
private inductive Heap | nil | node (key vertex : Nat) (child sibling : Heap)

private def Heap.meld : Heap → Heap → Heap
  | .nil, h | h, .nil => h
  | .node a u c _, .node b v d _ => if a ≤ b then .node a u (.node b v d c) .nil else .node b v (.node a u c d) .nil

private def Heap.pairUp (done : List Heap) : Heap → Heap
  | .node a u c (.node b v d rest) => pairUp (meld (.node a u c .nil) (.node b v d .nil) :: done) rest
  | last => done.foldl meld last

@[specialize] private def settle (arc : α → Step Nat) (leaving : Array (List α)) :
    Nat → List α → Nat → List Nat → Heap → Array Nat → Array Nat
  | 0, _, _, _, _, distance => distance
  | fuel + 1, a :: arcs, here, level, heap, distance =>
    let ⟨_, next, cost⟩ := arc a
    if here + cost < distance.getD next 0 then
      let distance := distance.setIfInBounds next (here + cost)
      if cost = 0 then settle arc leaving fuel arcs here (next :: level) heap distance
      else settle arc leaving fuel arcs here level (heap.meld (.node (here + cost) next .nil .nil)) distance
    else settle arc leaving fuel arcs here level heap distance
  | fuel + 1, [], here, v :: level, heap, distance =>
    settle arc leaving fuel (leaving.getD v []) here level heap distance
  | fuel + 1, [], _, [], .node key v child _, distance =>
    settle arc leaving fuel (if distance.getD v 0 = key then leaving.getD v [] else []) key []
      (child.pairUp []) distance
  | _, [], _, [], .nil, distance => distance

/-- Dijkstra's algorithm on vertices under `size`. No distance is over `cap`, which also stands for no way at all. -/
@[inline] def dijkstra (size : Nat) (arcs : List α) (arc : α → Step Nat) (starts : List Nat) (cap : Nat) : Array Nat :=
  let leaving := arcs.foldl (fun lists a => lists.modify (arc a).src (a :: ·)) (.replicate size [])
  settle arc leaving (2 ^ 62) [] 0 starts .nil (starts.foldl (·.setIfInBounds · 0) (.replicate size cap))

/-- When a search from `starts` finds each vertex. -/
def visitTime [DecidableEq V] [Hashable V] (steps : List (Step V)) (starts : List V) : HashMap V Nat := Id.run do
  let mut near : HashMap V (List V) := {}
  for s in steps do
    near := (near.alter s.src (s.dst :: ·.getD [])).alter s.dst (s.src :: ·.getD [])
  let mut time : HashMap V Nat := {}
  let mut stack := starts
  for _ in [0 : 2 * steps.length + starts.length] do
    let v :: rest := stack | break
    stack := rest
    unless time.contains v do
      time := time.insert v time.size
      stack := near.getD v [] ++ stack
  return time

/-- Orders items by when a search from `starts` has found both ends of their steps. -/
def inVisitOrder [DecidableEq V] [Hashable V] (items : List α) (step : α → Step V) (starts : List V) : List α :=
  let time := visitTime (items.map step) starts
  let timed := items.map fun a => (max (time.getD (step a).src 0) (time.getD (step a).dst 0), a)
  (timed.mergeSort (·.1 ≤ ·.1)).map (·.2)

@[simp] theorem mem_inVisitOrder [DecidableEq V] [Hashable V] {items : List α} {step : α → Step V} {starts a} :
    a ∈ inVisitOrder items step starts ↔ a ∈ items := by
  simp [inVisitOrder]

/-- The number of values under `x` in a sorted array. -/
@[specialize] def rank [LT α] [DecidableLT α] (sorted : Array α) (x : α) : Nat := go 64 0 sorted.size where
  @[specialize] go : Nat → Nat → Nat → Nat
    | 0, low, _ => low
    | fuel + 1, low, high =>
      let middle := (low + high) / 2
      if h : low < high ∧ middle < sorted.size then
        if sorted[middle] < x then go fuel (middle + 1) high else go fuel low middle
      else low

/-- For each number under `size`, its rank among those that are used. The last entry is their count. -/
def ranksOf (size : Nat) (used : List Nat) : Array Nat :=
  let marks : Array Nat := used.foldl (·.setIfInBounds · 1) (.replicate size 0)
  marks.foldl (fun ranks mark => ranks.push (ranks.back! + mark)) #[0]

/-- For each vertex under `size`, the least that the edges join it to. -/
def components (size : Nat) (edges : List (Step Nat)) : Array Nat := Id.run do
  let mut parent := Array.range size
  for e in edges do
    let mut (u, v) := (e.src, e.dst)
    for _ in [0 : 2 * size] do
      if parent.getD u 0 < parent.getD v 0 then (u, v) := (v, u)
      let (up, other) := (parent.getD u 0, parent.getD v 0)
      parent := parent.setIfInBounds u other
      if up = other ∨ up = u then break
      u := up
  for v in [0 : size] do
    parent := parent.setIfInBounds v (parent.getD (parent.getD v 0) 0)
  return parent

end Hanan
