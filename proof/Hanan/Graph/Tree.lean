import Std.Data.HashSet
import Hanan.Graph.Terminals

/-! Whether some edges are a tree that meets every terminal. A search only suggests the order to take them in. -/
namespace Hanan
open Std
variable {V E : Type} [DecidableEq V] [Hashable V]

/-- Adds a step that reaches a new point, and so closes no loop. -/
def addLeaf (s : Step V) (seen : HashSet V) : Checked (HashSet V) := do
  require (s.src ≠ s.dst) "its tree has an edge from a vertex to itself"
  require (s.src ∉ seen ∨ s.dst ∉ seen) "its tree has a loop"
  pure ((seen.insert s.src).insert s.dst)

theorem addLeaf_sound {T : List (Step V)} {seen} (h : T.foldrM addLeaf {} = .ok seen) :
    NoLoop T ∧ ∀ s ∈ T, s.src ∈ seen ∧ s.dst ∈ seen := by
  induction T generalizing seen with
  | nil => simp [NoLoop]
  | cons s T ih =>
    rw [List.foldrM_cons] at h
    obtain ⟨old, made, h⟩ := bind_ok.1 h
    unfold addLeaf at h; passed h
    obtain ⟨moves, new, rfl⟩ := h
    obtain ⟨noLoop, ends⟩ := ih made
    have alone {u v} (h : u ∉ old) (j : Joined (· ∈ T) u v) : v = u :=
      j.keeps (· = u) (fun t m => by have := ends t m; grind) rfl
    refine ⟨⟨fun j => moves (new.elim (fun h => (alone h j).symm) fun h => alone h j.symm), noLoop⟩, ?_⟩
    exact List.forall_mem_cons.2 ⟨by simp, fun t m => by simp [ends t m]⟩

/-- The cost of some path from `root` to each point that is found. In a tree it is the only path. -/
def pathsFrom (root : V) (steps : List (Step V)) : HashMap V Nat :=
  (inVisitOrder steps id [root]).foldl (init := HashMap.insert {} root 0) fun found s =>
    match found[s.src]?, found[s.dst]? with
    | some n, none => found.insert s.dst (n + s.cost)
    | none, some n => found.insert s.src (n + s.cost)
    | _, _ => found

theorem pathsFrom_sound {root : V} {steps} :
    ∀ v n, (pathsFrom root steps)[v]? = some n → Path (· ∈ steps) root v n := by
  refine List.foldlRecOn (motive := fun found : HashMap V Nat => ∀ v n, found[v]? = some n → Path (· ∈ steps) root v n)
    _ _ (fun v n h => ?_) fun found old s m v n h => ?_
  · obtain ⟨rfl, rfl⟩ : root = v ∧ 0 = n := by simpa [HashMap.getElem?_insert] using h
    exact .start
  · rw [mem_inVisitOrder] at m
    split at h
    · have : Path (· ∈ steps) root s.dst (_ + s.cost) := (old s.src _ ‹_›).step (.inl m)
      grind
    · have : Path (· ∈ steps) root s.src (_ + s.cost) := (old s.dst _ ‹_›).step (.inr m)
      grind
    · exact old v n h

/-- A point of the tree: an end of an edge, or else one that every terminal has. -/
def suggestRoot (steps : List (Step V)) (terminals : List (List V)) : Option V :=
  (steps.head?.map (·.src)).or <| terminals.head?.bind fun first =>
    (first.find? fun v => terminals.all (v ∈ ·)).or first.head?

/-- Gives each edge once, if they are a tree that meets every terminal. -/
def checkTree [DecidableEq E] [Hashable E] (step : E → Step V) (terminals : List (List V)) (feedThrough : Bool)
    (edges : List E) : Checked (List E) :=
  let distinct := (HashSet.ofList edges).toList
  let tree := (inVisitOrder distinct step (distinct.map (step · |>.src))).reverse
  match suggestRoot (tree.map step) terminals with
  | none => .error "the case has no pin"
  | some root => do
    let _ ← (tree.map step).foldrM addLeaf {}
    let found := pathsFrom root (tree.map step ++ if feedThrough then ties terminals else [])
    require (terminals.all fun t => t.any fun v => found[v]?.isSome) "its tree leaves a pin open"
    require (tree.all fun e => found[(step e).src]?.isSome) "its tree has a stray piece"
    pure tree

/-- `link` is any way of conducting that joins the ends of each edge, and with feed-through each terminal. -/
theorem checkTree_sound [DecidableEq E] [Hashable E] {step : E → Step V} {terminals feed edges tree}
    (h : checkTree step terminals feed edges = .ok tree) : (∀ e, e ∈ tree ↔ e ∈ edges) ∧ NoLoop (tree.map step) ∧
    ∀ link, (∀ e ∈ tree, Joined link (step e).src (step e).dst) →
      (feed = true → ∀ t ∈ terminals, ∀ u ∈ t, ∀ v ∈ t, Joined link u v) →
      ∃ root, (∀ t ∈ terminals, ∃ v ∈ t, Joined link root v) ∧ ∀ e ∈ tree, Joined link root (step e).src := by
  simp only [checkTree] at h
  split at h
  · cases h
  rename_i root _
  passed h
  obtain ⟨_, leaves, pins, whole, same⟩ := h
  rw [same] at leaves pins whole
  refine ⟨fun e => by simp [← same], (addLeaf_sound leaves).1, fun link wires through => ?_⟩
  have joined {v} (h : (pathsFrom root (tree.map step ++ if feed then ties terminals else []))[v]?.isSome) :
      Joined link root v := by
    obtain ⟨n, h⟩ := Option.isSome_iff_exists.1 h
    refine Joined.bind id (fun s m => ?_) ⟨n, pathsFrom_sound v n h⟩
    rcases List.mem_append.1 m with m | m
    · obtain ⟨e, me, rfl⟩ := List.mem_map.1 m
      exact wires e me
    · obtain ⟨on, m⟩ := List.mem_ite_nil_right.1 m
      obtain ⟨_ | ⟨first, others⟩, mt, m⟩ := List.mem_flatMap.1 m
      · cases m
      · obtain ⟨v, mv, rfl⟩ := List.mem_map.1 m
        exact through on _ mt _ (.head _) _ (.tail _ mv)
  exact ⟨root, fun t m => (pins t m).imp fun _ => And.imp id joined, fun e m => joined (whole e m)⟩

/-- `T` is the edges between these pairs of vertices. -/
def Lists (pairs : List (Nat × Nat)) (T : List Arc) : Prop :=
  (∀ s ∈ T, (s.src, s.dst) ∈ pairs ∨ (s.dst, s.src) ∈ pairs) ∧ ∀ p ∈ pairs, ∃ s ∈ T, (s.src, s.dst) = p ∨
    (s.dst, s.src) = p

/-- The cost of a graph's tree, if it is legal. -/
def Graph.checkTree (g : Graph Nat) (pairs : List (Nat × Nat)) : Checked Nat := do
  let wanted := HashSet.ofList pairs
  let edges := g.edges.filter fun s => (s.src, s.dst) ∈ wanted ∨ (s.dst, s.src) ∈ wanted
  let found := HashSet.ofList (edges.flatMap fun s => [(s.src, s.dst), (s.dst, s.src)])
  require (pairs.all (· ∈ found)) "its tree has an edge that the graph lacks"
  pure (total (← Hanan.checkTree id g.terminals true edges))

theorem Graph.checkTree_sound {g : Graph Nat} {pairs length} (h : g.checkTree pairs = .ok length) :
    ∃ T, Lists pairs T ∧ g.problem.IsTree T ∧ total T = length := by
  unfold checkTree at h; passed h
  obtain ⟨found, T, h, rfl⟩ := h
  obtain ⟨same, noLoop, joins⟩ := Hanan.checkTree_sound h
  obtain ⟨root, pins, whole⟩ := joins (g.problem.conducts T) (fun s m => .single (.inl m))
    fun _ t m u hu v hv => .single (s := ⟨u, v, 0⟩) (conducts_iff.2 (.inr ⟨rfl, t, m, hu, hv⟩))
  refine ⟨T, ⟨fun s m => ?_, fun p m => ?_⟩,
    ⟨by simpa using noLoop, root, connects_iff.2 ⟨fun s m => ?_, pins⟩, whole⟩, rfl⟩
  · simpa using (List.mem_filter.1 ((same s).1 m)).2
  · obtain ⟨s, ms, e⟩ := List.mem_flatMap.1 (List.contains_iff_mem.1 (HashSet.mem_ofList.1 (found p m)))
    exact ⟨s, (same s).2 ms, by simpa [eq_comm] using e⟩
  · exact (List.mem_filter.1 ((same s).1 m)).1

end Hanan
