import Hanan.Check.Bounds
import Hanan.Check.Limits

/-! # The checker, and the theorems about it. The program runs `check` and prints its `verdict`. -/
namespace Hanan

/-- A tree as a certificate writes it: pairs of vertices, or wires and vias by their ends. -/
def Case.Tree : Case → Type | .graph _ => List (Nat × Nat) | .layered _ | .plane _ => List Box
def Case.Proof : Case → Type | .graph _ => CutProof | .layered _ => LayeredProof | .plane _ => PlaneProof

structure Certificate (c : Case) where
  tree : Option c.Tree
  proof : c.Proof

structure Found extends Proved where
  /-- The cost of the certificate's tree. -/
  length : Option Nat

def Found.verdict (found : Found) : Verdict :=
  match found.bound, found.length with
  | none, _ => .infeasible
  | some bound, some length => if length ≤ bound then .optimal length else .bounded bound
  | some bound, none => .bounded bound

def Case.checkTree : (c : Case) → c.Tree → Checked Nat
  | .graph g, pairs => g.checkTree pairs
  | .layered net, segments => do pure (total ((← net.checkTree segments).map (·.step)))
  | .plane flat, wires => flat.checkTree wires

def Case.lowerBound : (c : Case) → c.Proof → Checked Proved
  | .graph g => g.lowerBound | .layered net => net.lowerBound | .plane flat => flat.lowerBound

def check (c : Case) (certificate : Certificate c) : Checked Found := do
  let length ← certificate.tree.mapM c.checkTree
  pure { toProved := ← c.lowerBound certificate.proof, length }

/-- The tree that is written stands for steps that are a legal tree of this cost. -/
def Case.IsLegal : (c : Case) → c.Tree → Nat → Prop
  | .graph g, pairs, n => ∃ T, Lists pairs T ∧ g.problem.IsTree T ∧ total T = n
  | .layered net, segments, n => ∃ T, Draws segments T ∧ net.problem.IsTree T ∧ total T = n
  | .plane flat, wires, n =>
    ∃ T, Draws wires T ∧ flat.net.problem.IsTree T ∧ flat.Keeps T ∧ flat.InScope T ∧ total T = n

variable {c : Case} {certificate : Certificate c} {found : Found}

/-- **An accepted tree is legal, and has the cost that was found.** -/
theorem tree_legal (h : check c certificate = .ok found) {n} (length : found.length = some n) :
    ∃ tree, certificate.tree = some tree ∧ c.IsLegal tree n := by
  unfold check at h; passed h
  obtain ⟨_, h, _, -, rfl⟩ := h
  obtain ⟨_ | tree, _⟩ := certificate
  · cases h; cases length
  have h : c.checkTree tree = .ok n := by
    cases length
    cases e : c.checkTree tree <;> simp only [Option.mapM_some, e] at h <;> cases h; rfl
  refine ⟨tree, rfl, ?_⟩
  cases c
  · exact Graph.checkTree_sound h
  · obtain ⟨F, h, same⟩ := bind_ok.1 h
    exact ⟨_, (Net.checkTree_sound h).1, (Net.checkTree_sound h).2, total_expand.trans (pure_ok.1 same)⟩
  · exact Plane.checkTree_sound h

private theorem Found.verdict_true {V : Type} {P : Problem V} {keeps inScope : List (Step V) → Prop}
    (tree : ∀ n, found.length = some n → ∃ T, P.IsTree T ∧ keeps T ∧ inScope T ∧ total T = n)
    (lower : ∀ T root, P.Connects T root → keeps T → found.bound ≠ none ∧ (inScope T → Under found.bound (total T))) :
    found.verdict.IsTrue P keeps inScope := by
  have le {b} (e : found.bound = some b) (T root) (c : P.Connects T root) (k : keeps T) (s : inScope T) :
      b ≤ total T := by
    simpa [Under, e] using (lower T root c k).2 s
  unfold verdict; split
  · exact fun T root c k => (lower T root c k).1 ‹_›
  · split
    · exact ⟨tree _ ‹_›, fun T root c k s => Nat.le_trans ‹_› (le ‹_› T root c k s)⟩
    · exact le ‹_›
  · exact le ‹_›

/-- **The verdict on an accepted certificate is true of its case**, as `Spec.lean` says. -/
theorem check_sound (h : check c certificate = .ok found) : c.Has found.verdict := by
  have tree := @tree_legal _ _ _ h
  have proved : c.lowerBound certificate.proof = .ok found.toProved := by
    unfold check at h; passed h
    obtain ⟨_, -, _, h, rfl⟩ := h
    exact h
  have always {n} {Q : Prop} (h : Under found.bound n) : found.bound ≠ none ∧ (Q → Under found.bound n) :=
    ⟨by obtain ⟨_, e, -⟩ := h; simp [e], fun _ => h⟩
  cases c <;> refine Found.verdict_true (fun n length => ?_) fun T root connects keeps => ?_
  · obtain ⟨_, -, T, -, legal, cost⟩ := tree length
    exact ⟨T, legal, trivial, trivial, cost⟩
  · exact always (Graph.lowerBound_sound proved connects)
  · obtain ⟨_, -, T, -, legal, cost⟩ := tree length
    exact ⟨T, legal, trivial, trivial, cost⟩
  · exact always (Net.lowerBound_sound proved connects)
  · obtain ⟨_, -, T, -, legal⟩ := tree length
    exact ⟨T, legal⟩
  · exact Plane.lowerBound_sound proved connects keeps

end Hanan
