import Hanan.Graph.Cuts

/-! From terminals that are sets to the single vertices of a proof by cuts. Any numbering of the vertices is sound. -/
namespace Hanan
variable {V : Type} {g : Graph Nat} {S : List Arc} {hub : Nat}

@[inline] def Graph.map (g : Graph V) (number : V → Nat) : Graph Nat :=
  ⟨g.edges.map (·.map number), g.terminals.map (·.map number)⟩

theorem Graph.connects_iff {g : Graph V} {feed S hub} : (g.problem feed).Connects S hub ↔
    (∀ s ∈ S, s ∈ g.edges) ∧ ∀ t ∈ g.terminals, ∃ v ∈ t, Joined ((g.problem feed).conducts S) hub v :=
  and_congr .rfl List.forall_mem_map

theorem Graph.conducts_iff {g : Graph V} {feed S s} :
    (g.problem feed).conducts S s ↔ s ∈ S ∨ feed = true ∧ ∃ t ∈ g.terminals, s.src ∈ t ∧ s.dst ∈ t := by
  refine or_congr .rfl (and_congr .rfl ⟨?_, fun ⟨t, m, h⟩ => ⟨_, List.mem_map_of_mem m, h⟩⟩)
  rintro ⟨_, m, h⟩
  obtain ⟨t, mt, rfl⟩ := List.mem_map.1 m
  exact ⟨t, mt, h⟩

theorem Graph.connects_map {g : Graph V} {feed S hub} (f : V → Nat) (h : (g.problem feed).Connects S hub) :
    ((g.map f).problem feed).Connects (S.map (·.map f)) (f hub) := by
  rw [connects_iff] at h ⊢
  refine ⟨List.forall_mem_map.2 fun s m => List.mem_map_of_mem (h.1 s m), List.forall_mem_map.2 fun t m => ?_⟩
  obtain ⟨v, mv, joined⟩ := h.2 t m
  refine ⟨f v, List.mem_map_of_mem mv, joined.bind f fun s c => .single (s := s.map f) (conducts_iff.2 ?_)⟩
  exact (conducts_iff.1 c).imp List.mem_map_of_mem fun ⟨feed, t, m, a, b⟩ =>
    ⟨feed, _, List.mem_map_of_mem m, List.mem_map_of_mem a, List.mem_map_of_mem b⟩

/-- An edge of no cost from each terminal's first vertex to each of its others. -/
def ties (terminals : List (List V)) : List (Step V) :=
  terminals.flatMap fun | [] => [] | first :: others => others.map (⟨first, ·, 0⟩)

def CutProof.checkTied (proof : CutProof) (size : Nat) (g : Graph Nat) : Checked Unit :=
  proof.check size (ties g.terminals ++ g.edges) (g.terminals.filterMap List.head?)

theorem CutProof.checkTied_sound {proof : CutProof} {size} (h : proof.checkTied size g = .ok ())
    (connects : g.problem.Connects S hub) : Under proof.bound (total S) := by
  obtain ⟨sub, pins⟩ := Graph.connects_iff.1 connects
  have tied {t u v} (m : t ∈ g.terminals) (hu : u ∈ t) (hv : v ∈ t) : Joined (· ∈ ties g.terminals ++ S) u v := by
    obtain _ | ⟨first, others⟩ := t
    · simp at hu
    have {v} (hv : v ∈ first :: others) : Joined (· ∈ ties g.terminals ++ S) first v := by
      rcases List.mem_cons.1 hv with rfl | hv
      · exact .refl
      · exact .single (s := ⟨first, v, 0⟩) (List.mem_append_left _ (List.mem_flatMap.2 ⟨_, m, List.mem_map_of_mem hv⟩))
    exact (this hu).symm.trans (this hv)
  refine (check_sound h (S := ties g.terminals ++ S) (hub := hub) (by grind) fun v m => ?_).trans ?_
  · obtain ⟨t, mt, head⟩ := List.mem_filterMap.1 m
    obtain ⟨u, mu, joined⟩ := pins t mt
    refine (joined.bind id fun s c => ?_).trans (tied mt mu (List.mem_of_head? head))
    rcases Graph.conducts_iff.1 c with m | ⟨-, t, m, a, b⟩
    · exact .single (List.mem_append_right _ m)
    · exact tied m a b
  · have : sum (ties g.terminals) (·.cost) ≤ sum (ties g.terminals) fun _ => 0 := sum_le fun s m => by
      obtain ⟨_ | _, -, m⟩ := List.mem_flatMap.1 m <;> grind
    simp [total_eq] at this ⊢; omega

/-- Terminal `p` becomes the vertex `base + p`, with an edge of its toll to each of its vertices. -/
def CutProof.checkTolled (proof : CutProof) (base : Nat) (g : Graph Nat) (feedThrough : Bool) (tolls : Array Nat) :
    Checked (Option Nat) := do
  let pins := g.terminals.zipIdx
  require (pins.all fun pin => feedThrough → tolls.getD pin.2 0 = 0) "a pin with feed-through has a toll"
  let spokes := pins.flatMap fun pin => pin.1.map (⟨base + pin.2, ·, tolls.getD pin.2 0⟩)
  proof.check (base + pins.length) (spokes ++ g.edges) (pins.map (base + ·.2))
  pure (proof.bound.map (· - sum pins fun pin => tolls.getD pin.2 0))

theorem CutProof.checkTolled_sound {proof : CutProof} {base feed tolls bound}
    (h : proof.checkTolled base g feed tolls = .ok bound) (connects : (g.problem feed).Connects S hub) :
    Under bound (total S) := by
  unfold checkTolled at h; passed h
  obtain ⟨free, _, h, rfl⟩ := h
  obtain ⟨sub, pins⟩ := Graph.connects_iff.1 connects
  have : ∀ pin : List Nat × Nat, ∃ v, pin ∈ g.terminals.zipIdx → v ∈ pin.1 ∧
      Joined ((g.problem feed).conducts S) hub v := by
    intro pin
    by_cases m : pin ∈ g.terminals.zipIdx
    · exact (pins _ (List.fst_mem_of_mem_zipIdx m)).imp fun _ h _ => h
    · exact ⟨0, (m · |>.elim)⟩
  obtain ⟨met, meets⟩ := Classical.axiomOfChoice this
  let used (pin : List Nat × Nat) := if feed then pin.1 else [met pin]
  let spokes (pin : List Nat × Nat) : List Arc := (used pin).map (⟨base + pin.2, ·, tolls.getD pin.2 0⟩)
  have spoke {pin v} (m : pin ∈ g.terminals.zipIdx) (hv : v ∈ used pin) :
      Joined (· ∈ g.terminals.zipIdx.flatMap spokes ++ S) (base + pin.2) v :=
    .single (s := ⟨_, v, tolls.getD pin.2 0⟩)
      (List.mem_append_left _ (List.mem_flatMap.2 ⟨_, m, List.mem_map_of_mem hv⟩))
  have paid (l : List (List Nat × Nat)) (h : ∀ pin ∈ l, pin ∈ g.terminals.zipIdx) :
      sum (l.flatMap spokes) (·.cost) = sum l fun pin => tolls.getD pin.2 0 := by
    induction l with
    | nil => rfl
    | cons pin l ih =>
      rw [List.flatMap_cons, sum_append, sum_cons, ih fun _ m => h _ (.tail _ m)]
      cases feed
      · simp [spokes, used]
      · simp only [spokes, sum_map, free pin (h _ (.head _)) rfl, sum_zero]
  obtain ⟨b, hb, le⟩ := check_sound h (S := g.terminals.zipIdx.flatMap spokes ++ S) (hub := hub) (by
    refine fun s m => List.mem_append.2 ((List.mem_append.1 m).imp (fun m => ?_) (sub s))
    obtain ⟨pin, mp, m⟩ := List.mem_flatMap.1 m
    obtain ⟨v, mv, rfl⟩ := List.mem_map.1 m
    exact List.mem_flatMap.2 ⟨pin, mp, List.mem_map_of_mem (by have := (meets pin mp).1; grind)⟩) (by
    refine List.forall_mem_map.2 fun pin m => ((meets pin m).2.bind id fun s c => ?_).trans
      (spoke m (by have := (meets pin m).1; grind)).symm
    rcases Graph.conducts_iff.1 c with m | ⟨rfl, t, m, a, b⟩
    · exact .single (List.mem_append_right _ m)
    · obtain ⟨p, hp⟩ := List.mem_iff_getElem?.1 m
      have m : (t, p) ∈ g.terminals.zipIdx := List.mem_zipIdx_iff_getElem?.2 hp
      exact (spoke m a).symm.trans (spoke m b))
  rw [total_eq, sum_append, paid _ fun _ => id, ← total_eq] at le
  exact ⟨_, congrArg _ hb, by simp only; omega⟩

/-- Accepts only if no connected part of the graph meets every terminal. -/
def Graph.checkNoPiece (g : Graph Nat) (size : Nat) (feedThrough : Bool) : Checked Unit := do
  require (!feedThrough) "with feed-through a tree need not be one piece"
  let part := components size g.edges
  require (g.edges.all fun e => part.getD e.src 0 = part.getD e.dst 0) "a search missed an edge"
  let met := g.terminals.map fun t => Std.HashSet.ofList (t.map (part.getD · 0))
  require (g.terminals.any fun t => t.all fun v => met.any (part.getD v 0 ∉ ·)) "a connected part meets every pin"

theorem Graph.checkNoPiece_sound {size feed} (h : g.checkNoPiece size feed = .ok ()) :
    ¬ (g.problem feed).Connects S hub := by
  intro connects
  obtain ⟨sub, pins⟩ := connects_iff.1 connects
  unfold checkNoPiece at h; passed h
  obtain ⟨off, same, t, mt, misses⟩ := h
  generalize components size g.edges = part at *
  have one {v} (j : Joined ((g.problem feed).conducts S) hub v) : part.getD v 0 = part.getD hub 0 := by
    refine j.keeps (part.getD · 0 = part.getD hub 0) (fun s c => ?_) rfl
    rcases conducts_iff.1 c with m | ⟨rfl, -⟩
    · simp only [same s (sub s m)]
    · simp at off
  obtain ⟨v, mv, joined⟩ := pins t mt
  obtain ⟨_, m, missed⟩ := misses v mv
  obtain ⟨other, mo, rfl⟩ := List.mem_map.1 m
  obtain ⟨u, mu, also⟩ := pins other mo
  exact missed (Std.HashSet.mem_ofList.2
    (List.contains_iff_mem.2 (List.mem_map.2 ⟨u, mu, (one also).trans (one joined).symm⟩)))

end Hanan
