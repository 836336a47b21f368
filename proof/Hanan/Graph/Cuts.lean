import Std.Data.HashSet
import Hanan.Graph.Moats

/-!
# Proofs by cuts

Suppose that a network under the bound joins the needed vertices. It holds an arborescence with no loose ends. Some
branch always keeps that tree's arcs live, and no such branch can end. `docs/certificate-format.md` has the three rules.
-/
namespace Hanan

inductive CutStep | prune (scale : Nat) (moats : Array Moat) | branch (vertex : Nat) | cutOff

structure CutProof where
  bound : Option Nat
  root : Nat
  steps : List CutStep

structure Branch where
  live : List Arc
  needed : List Nat

/-- The tree `T` is on this branch. -/
structure Branch.Holds (b : Branch) (root : Nat) (T : List Arc) : Prop where
  live : ∀ a ∈ T, a ∈ b.live
  has : ∀ v ∈ b.needed, Spans root T v
  trim : Trim (· ∈ b.needed) T

/-- Deletes the arcs that no tree of up to `longest` can have. -/
def Branch.prune (b : Branch) (size root longest scale : Nat) (moats : Array Moat) : Checked Branch := do
  let (table, indices, needed) := (levelsOf size moats, List.range moats.size, Std.HashSet.ofList b.needed)
  require (indices.all fun m => moats[m]!.around ∈ needed) "a moat is around no needed vertex"
  require (indices.all fun m => (table.getD root .nil).get m = 0) "a moat has the root"
  let charged := b.live.map fun a => (a, (table.getD a.src .nil).climb 0 (table.getD a.dst .nil))
  require (charged.all fun c => c.2 ≤ scale * c.1.cost) "the moats charge an arc more than it costs"
  let cap := scale * longest + 1 - sum indices fun m => (table.getD moats[m]!.around .nil).get m
  let above ← distances size charged (fun c => ⟨c.1.src, c.1.dst, scale * c.1.cost - c.2⟩) [root] cap
  let below ← distances size charged (fun c => ⟨c.1.dst, c.1.src, scale * c.1.cost - c.2⟩)
    (b.needed.filter (· ≠ root)) cap
  pure { b with live := charged.filterMap fun c =>
    if above.getD c.1.src 0 + (scale * c.1.cost - c.2) + below.getD c.1.dst 0 < cap then some c.1 else none }

theorem Branch.prune_sound {b b' : Branch} {size root longest scale moats T}
    (h : b.prune size root longest scale moats = .ok b') (arb : Arb root T) (short : total T ≤ longest)
    (holds : b.Holds root T) : b'.Holds root T := by
  unfold prune at h; passed h
  obtain ⟨around, low, fits, above, ha, below, hb, rfl⟩ := h
  generalize levelsOf size moats = table at *
  let charge (a : Arc) := (table.getD a.src .nil).climb 0 (table.getD a.dst .nil)
  have mem (a) (m : a ∈ T) : (a, charge a) ∈ b.live.map fun a => (a, charge a) := List.mem_map_of_mem (holds.live a m)
  obtain ⟨top, down⟩ := distances_sound ha
  obtain ⟨leaves, up⟩ := distances_sound hb
  have paid := arb.charged (table.getD · .nil) moats.size (moats[·]!.around)
    (fun m hm => holds.has _ (by simpa using around m hm)) low
  have rest : sum T (fun a => charge a + (scale * a.cost - charge a)) ≤ sum T fun a => scale * a.cost :=
    sum_le fun a m => by have := fits _ (mem a m); simp only at this; omega
  rw [sum_add, sum_mul, ← total_eq] at rest
  have := Nat.mul_le_mul_left scale short
  refine ⟨fun a m => List.mem_filterMap.2 ⟨_, mem a m, if_pos ?_⟩, holds.has, holds.trim⟩
  have := arb.through holds.trim (above.getD · 0) (below.getD · 0) (fun a => scale * a.cost - charge a) 0
    (top root (by simp)) (fun v n ne => Nat.le_of_eq (leaves v (by simp [n, ne])))
    (fun a m => down _ (mem a m)) (fun a m => up _ (mem a m)) a m
  simp only [charge] at *; omega

/-- Takes one step on the first of the branches that are open. -/
def CutStep.apply (size root : Nat) (longest : Option Nat) : List Branch → CutStep → Checked (List Branch)
  | [], _ => .error "the proof goes on after its last branch has ended"
  | b :: rest, .prune scale moats => do
    require (longest.isSome) "a proof that there is no tree cannot prune"
    pure ((← b.prune size root (longest.getD 0) scale moats) :: rest)
  | b :: rest, .branch v =>
    pure ({ b with needed := v :: b.needed } :: { b with live := b.live.filter fun a => a.src ≠ v ∧ a.dst ≠ v } :: rest)
  | b :: rest, .cutOff => do
    let d ← barred size b.live root
    require (b.needed.any fun v => d.getD v 0 ≠ 0) "a branch ends, but its arcs still reach every needed vertex"
    pure rest

theorem CutStep.apply_sound {size root longest before step after T}
    (h : apply size root longest before step = .ok after)
    (arb : Arb root T) (short : ∀ l ∈ longest, total T ≤ l) :
    (∃ b ∈ before, b.Holds root T) → ∃ b ∈ after, b.Holds root T := by
  rintro ⟨b, mem, holds⟩
  obtain _ | ⟨first, rest⟩ := before
  · simp at mem
  rw [List.mem_cons] at mem
  cases step <;> simp only [apply] at h <;> passed h
  case prune =>
    obtain ⟨some, b', pruned, rfl⟩ := h
    rcases mem with rfl | mem
    · exact ⟨b', by simp, b.prune_sound pruned arb (short _ (by cases longest <;> simp at some ⊢)) holds⟩
    · exact ⟨b, by simp [mem], holds⟩
  case branch v =>
    subst h
    rcases mem with rfl | mem
    · by_cases has : Spans root T v
      · exact ⟨_, .head _, holds.live, List.forall_mem_cons.2 ⟨has, holds.has⟩, holds.trim.mono fun _ => .tail _⟩
      · refine ⟨_, .tail _ (.head _), fun a m => ?_, holds.has, holds.trim⟩
        have := arb.ends a m; have := holds.live a m; grind
    · exact ⟨b, by simp [mem], holds⟩
  case cutOff =>
    obtain ⟨d, hd, ⟨v, needed, far⟩, rfl⟩ := h
    rcases mem with rfl | mem
    · exact (far (barred_sound hd arb holds.live (holds.has v needed))).elim
    · exact ⟨b, mem, holds⟩

/-- Accepts only if every network of these edges that joins the needed vertices costs at least the proof's bound. -/
def CutProof.check (proof : CutProof) (size : Nat) (edges : List Arc) (needed : List Nat) : Checked Unit :=
  if proof.bound = some 0 then pure () else do
    require (proof.root ∈ needed) "the root is not the first vertex of a terminal"
    let live := (bothWays edges).filter (·.dst ≠ proof.root)
    let longest := proof.bound.map fun bound => (bound - 1) / grain edges * grain edges
    let left ← proof.steps.foldlM (CutStep.apply size proof.root longest) [⟨live, needed⟩]
    require (left.isEmpty) "a branch of the proof has no end"

theorem CutProof.check_sound {proof : CutProof} {size edges needed} (h : proof.check size edges needed = .ok ())
    {S : List Arc} (sub : ∀ s ∈ S, s ∈ edges) {hub : Nat} (joins : ∀ v ∈ needed, Joined (· ∈ S) hub v) :
    Under proof.bound (total S) := by
  unfold check at h
  split at h
  · exact ⟨0, ‹_›, by omega⟩
  passed h
  obtain ⟨root, left, run, done⟩ := h
  refine Classical.byContradiction fun under => ?_
  obtain ⟨T, _, tree⟩ := exists_pathTree S proof.root
  obtain ⟨U, arb, trim, part, -, has⟩ := tree.arb.trim (· ∈ needed)
  have edge (a) (m : a ∈ U) : a ∈ edges ∨ a.flip ∈ edges := (tree.sub a (part a m)).imp (sub _) (sub _)
  have short : ∀ l ∈ proof.bound.map fun bound => (bound - 1) / grain edges * grain edges, total U ≤ l := by
    intro l hl
    obtain ⟨bound, hb, rfl⟩ := Option.map_eq_some_iff.1 hl
    have : ¬ bound ≤ total S := fun le => under ⟨bound, hb, le⟩
    have : total U ≤ total T := by simpa [total_eq] using sum_subset (·.cost) arb.nodup part
    have := tree.total_le
    exact le_round_down (total_eq U ▸ dvd_sum fun a m => (edge a m).elim grain_dvd (grain_dvd (a := a.flip))) (by omega)
  have start : ∃ b ∈ [Branch.mk ((bothWays edges).filter (·.dst ≠ proof.root)) needed], b.Holds proof.root U := by
    refine ⟨_, .head _, fun a m => by simp [mem_bothWays (edge a m), (arb.ends a m).2.2], fun v n => ?_, trim⟩
    obtain ⟨_, p⟩ := (joins _ root).symm.trans (joins v n)
    exact has v n (tree.reaches p).1
  obtain ⟨b, mem, -⟩ := foldlM_keeps (fun branches => ∃ b ∈ branches, b.Holds proof.root U) run start
    fun _ _ _ step => CutStep.apply_sound step arb short
  simp [List.isEmpty_iff.1 done] at mem

end Hanan
