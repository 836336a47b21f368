import Hanan.Graph.Distances

/-!
# Grid proofs: branches on arcs, with flows at the leaves

Take a tree of shortest paths in the network. Its path to a pin climbs that pin's potentials, less a price for its
length, along arcs that are usable within the limit. `docs/certificate-format.md` has the sums.
-/
namespace Hanan
variable {V : Type}

structure Sink where
  vertex : Nat
  limit : Option Nat

structure Flow where
  pin : Nat
  price : Nat
  /-- Runs of a count and a value. -/
  potentials : List (Nat × Int)

inductive Leaf | unreachable (pin : Nat) | flows (scale : Nat) (flows : List Flow)

inductive GridStep (V : Type) | branch (src dst : V) | leaf (leaf : Leaf)

/-- The graph and its sinks, and lower bounds on the distances from the source. -/
structure Routing where
  (size source grain : Nat)
  arcs : List Arc
  sinks : Array Sink
  (barred before : Array Nat)

/-- The trees that have all `chosen` arcs, and only `live` ones. -/
structure Side where
  (live chosen : List Arc)

/-- What the proof needs of the tree `T`, whose vertices are at `depth`. -/
structure Routing.Fits (r : Routing) (T : List Arc) (depth : Nat → Nat) : Prop where
  arb : Arb r.source T
  zero : depth r.source = 0
  deeper : ∀ a ∈ T, depth a.dst = depth a.src + a.cost
  sub : ∀ a ∈ T, a ∈ r.arcs
  grain : ∀ a ∈ T, r.grain ∣ a.cost
  sinks : ∀ sink ∈ r.sinks, Spans r.source T sink.vertex ∧ ∀ limit ∈ sink.limit, depth sink.vertex ≤ limit
  near : ∀ v, Spans r.source T v → r.barred.getD v 0 = 0 ∧ r.before.getD v 0 ≤ depth v

structure Side.Holds (side : Side) (T : List Arc) : Prop where
  live : ∀ a ∈ T, a ∈ side.live
  chosen : ∀ a ∈ side.chosen, a ∈ T
  once : side.chosen.Nodup

variable {r : Routing} {T : List Arc} {depth : Nat → Nat}

theorem Arb.along {root : Nat} (arb : Arb root T) (Q : Nat → Prop) (start : Q root)
    (step : ∀ a ∈ T, Q a.src → Q a.dst) :
    ∀ v, Spans root T v → Q v := by
  induction T with
  | nil => rintro v rfl; exact start
  | cons a T ih =>
    have ih := ih arb.2.2 fun b m => step b (.tail _ m)
    rintro v (rfl | has)
    · exact step a (.head _) (ih _ arb.1)
    · exact ih v has

theorem distances_le_depth {root size arcs cap d} (h : distances size arcs id [root] cap = .ok d) (arb : Arb root T)
    (deeper : ∀ a ∈ T, depth a.dst = depth a.src + a.cost) (sub : ∀ a ∈ T, a ∈ arcs) :
    ∀ v, Spans root T v → d.getD v 0 ≤ depth v := by
  obtain ⟨zero, rise⟩ := distances_sound h
  refine arb.along _ (by have := zero root (.head _); omega) fun a m _ => ?_
  have := rise a (sub a m); have := deeper a m; simp only [id] at *; omega

/-- Only differences count, so the least potential becomes 0. -/
def Flow.levels (flow : Flow) : Array Nat :=
  let least := flow.potentials.foldl (min · ·.2) 0
  flow.potentials.foldl (fun all run => run.1.repeat (·.push (run.2 - least).toNat) all) #[]

/-- Whether a path to the sink can use the arc within its limit. `after` has the distances to the sink. -/
@[inline] def Routing.usable (r : Routing) (sink : Sink) (after : Array Nat) (a : Arc) : Bool :=
  r.barred.getD a.src 0 = 0 && a.dst ≠ r.source && a.src ≠ sink.vertex &&
    sink.limit.all (r.before.getD a.src 0 + a.cost + after.getD a.dst 0 ≤ ·)

def Routing.after (r : Routing) (sink : Sink) : Checked (Array Nat) :=
  distances r.size r.arcs Step.flip [sink.vertex] (sink.limit.getD 0 + 1)

/-- One flow's inequality: `top` is at most `base` plus what is charged `on` the tree's arcs. -/
structure Charge where
  (top base : Nat)
  on : Arc → Nat

def Routing.charge (r : Routing) (flow : Flow) : Checked Charge :=
  match r.sinks[flow.pin]? with
  | none => .error "the proof names a pin that is not there"
  | some sink => do
    require (flow.price = 0 ∨ sink.limit.isSome) "a pin with no limit has a price"
    let after ← r.after sink
    let π := flow.levels
    pure ⟨π.getD sink.vertex 0, π.getD r.source 0 + flow.price * (sink.limit.getD 0 / r.grain * r.grain),
      fun a => if r.usable sink after a then π.getD a.dst 0 - (π.getD a.src 0 + flow.price * a.cost) else 0⟩

theorem Routing.charge_sound {flow c} (h : r.charge flow = .ok c) (fits : r.Fits T depth) :
    c.top ≤ c.base + sum T c.on := by
  unfold charge at h
  split at h
  · cases h
  rename_i sink found
  passed h
  obtain ⟨priced, after, searched, rfl⟩ := h
  obtain ⟨zero, rise⟩ := distances_sound searched
  obtain ⟨has, inTime⟩ := fits.sinks sink (Array.mem_of_getElem? found)
  generalize flow.levels = π
  have climb (U : List Arc) (arb : Arb r.source U) (part : ∀ a ∈ U, a ∈ T) (v) (has : Spans r.source U v)
      (onWay : depth v + after.getD v 0 ≤ depth sink.vertex) (last : v = sink.vertex ∨ ¬ Spans r.source U sink.vertex) :
      π.getD v 0 ≤ π.getD r.source 0 + flow.price * depth v +
        sum U fun a => if r.usable sink after a then π.getD a.dst 0 -
            (π.getD a.src 0 + flow.price * a.cost) else 0 := by
    induction U generalizing v with
    | nil => cases has; omega
    | cons a U ih =>
      have ih := ih arb.2.2 fun b m => part b (.tail _ m)
      rw [sum_cons]
      rcases has with rfl | has
      · have m := part a (.head _)
        have fresh : ¬ Spans r.source U sink.vertex := last.elim (· ▸ arb.2.1) fun no s => no (.inr s)
        have deeper := fits.deeper a m
        have back := rise a (fits.sub a m)
        have near := fits.near _ (fits.arb.ends a m).1
        simp only [Step.flip] at back
        have := ih _ arb.1 (by omega) (.inr fresh)
        have usable : r.usable sink after a := by
          simp only [usable, Bool.and_eq_true, decide_eq_true_eq, Option.all_eq_true]
          exact ⟨⟨⟨near.1, (fits.arb.ends a m).2.2⟩, fun e => fresh (e ▸ arb.1)⟩,
            fun l e => by have := inTime l e; omega⟩
        rw [if_pos usable, deeper, Nat.mul_add]; omega
      · have := ih v has onWay (last.imp id fun no s => no (.inr s)); omega
  have := climb T fits.arb (fun _ => id) _ has (by have := zero _ (.head _); omega) (.inl rfl)
  have : flow.price * depth sink.vertex ≤ flow.price * (sink.limit.getD 0 / r.grain * r.grain) := by
    rcases priced with free | limited
    · simp [free]
    · refine Nat.mul_le_mul_left _ (le_round_down ?_ (inTime _ (by cases e : sink.limit <;> simp [e] at limited ⊢)))
      exact fits.arb.along (r.grain ∣ depth ·) (by simp [fits.zero])
        (fun a m d => fits.deeper a m ▸ Nat.dvd_add d (fits.grain a m)) _ has
  simp only; omega

/-- A leaf's bound on the trees of one side. -/
def Routing.leaf (r : Routing) (side : Side) : Leaf → Checked (Option Nat)
  | .unreachable pin =>
    match r.sinks[pin]? with
    | none => .error "the proof names a pin that is not there"
    | some sink => do
      let cut ← Hanan.barred r.size side.live r.source
      let d ← distances r.size side.live id [r.source] (sink.limit.getD 0 + 1)
      require (cut.getD sink.vertex 0 ≠ 0 ∨ sink.limit.any (· < d.getD sink.vertex 0)) "the pin can be reached"
      pure none
  | .flows scale flows => do
    let charges ← flows.foldlM (fun all flow => do pure ((← r.charge flow) :: all)) []
    let gain := sum charges Charge.top + sum side.chosen fun a => scale * a.cost - sum charges (·.on a)
    let loss := sum charges Charge.base + sum side.live fun a => sum charges (·.on a) - scale * a.cost
    pure (some (min (2 ^ 61) ((gain - loss + (scale * r.grain - 1)) / (scale * r.grain) * r.grain)))

theorem Routing.leaf_sound {side leaf bound} (h : r.leaf side leaf = .ok bound) (fits : r.Fits T depth)
    (holds : side.Holds T) : Under bound (total T) := by
  cases leaf <;> simp only [Routing.leaf] at h
  case unreachable =>
    split at h
    · cases h
    rename_i sink found
    passed h
    obtain ⟨cut, hc, d, hd, far, -⟩ := h
    obtain ⟨has, inTime⟩ := fits.sinks sink (Array.mem_of_getElem? found)
    obtain ⟨limit, e, late⟩ :=
      (Option.any_eq_true _ _).1 (far.resolve_left (· (barred_sound hc fits.arb holds.live has)))
    have := distances_le_depth hd fits.arb fits.deeper holds.live _ has
    have := inTime limit e; have := of_decide_eq_true late; omega
  case flows scale flows =>
    passed h
    obtain ⟨charges, hc, rfl⟩ := h
    have each := foldlM_keeps (fun l => ∀ c ∈ l, c.top ≤ c.base + sum T c.on) hc (by simp) fun _ _ _ step old => by
      passed step
      obtain ⟨c, made, rfl⟩ := step
      exact List.forall_mem_cons.2 ⟨charge_sound made fits, old⟩
    have tops := sum_le each
    rw [sum_add, sum_comm] at tops
    have := sum_subset (fun a => scale * a.cost - sum charges (·.on a)) holds.once holds.chosen
    have := sum_subset (fun a => sum charges (·.on a) - scale * a.cost) fits.arb.nodup holds.live
    have split : sum T (fun a => sum charges (·.on a) + (scale * a.cost - sum charges (·.on a)))
        ≤ sum T fun a => scale * a.cost + (sum charges (·.on a) - scale * a.cost) := sum_le fun _ _ => by omega
    obtain ⟨k, hk⟩ := dvd_sum fits.grain
    rw [sum_add, sum_add, sum_mul, hk, ← Nat.mul_assoc] at split
    refine ⟨_, rfl, Nat.le_trans (Nat.min_le_right ..) ?_⟩
    rw [total_eq, hk, Nat.mul_comm r.grain]
    refine Nat.mul_le_mul_right _ ?_
    rcases Nat.eq_zero_or_pos (scale * r.grain) with zero | pos
    · simp [zero]
    · exact (Nat.div_le_iff_le_mul_add_pred pos).2 (by omega)

/-- Takes one step on the first of the open sides, and keeps the least bound of the leaves so far. -/
def GridStep.apply (number : V → Nat) (bound : Side → Leaf → Checked (Option Nat)) :
    List Side × Option Nat → GridStep V → Checked (List Side × Option Nat)
  | ([], _), _ => .error "the proof goes on after its last leaf"
  | (side :: rest, least), .leaf last => do pure (rest, least.merge min (← bound side last))
  | (side :: rest, least), .branch src dst =>
    let (src, dst) := (number src, number dst)
    match side.live.find? fun a => a.src = src ∧ a.dst = dst with
    | none => .error "the proof branches on an arc that is not there"
    | some a => do
      require (a ∉ side.chosen) "the proof branches twice on the same arc"
      pure ({ side with chosen := a :: side.chosen } :: { side with live := side.live.filter (· ≠ a) } :: rest, least)

theorem GridStep.apply_sound {number : V → Nat} {before step after} (h : apply number r.leaf before step = .ok after)
    (fits : r.Fits T depth) (old : Under before.2 (total T) ∨ ∃ side ∈ before.1, side.Holds T) :
    Under after.2 (total T) ∨ ∃ side ∈ after.1, side.Holds T := by
  obtain ⟨_ | ⟨side, rest⟩, least⟩ := before
  · cases h
  simp only [List.mem_cons, exists_eq_or_imp] at old
  cases step <;> simp only [apply] at h
  case leaf =>
    passed h
    obtain ⟨bound, made, rfl⟩ := h
    rcases old with ⟨b, rfl, le⟩ | holds | other
    · cases bound <;> exact .inl ⟨_, rfl, by omega⟩
    · obtain ⟨b, rfl, le⟩ := r.leaf_sound made fits holds
      cases least <;> exact .inl ⟨_, rfl, by omega⟩
    · exact .inr other
  case branch =>
    split at h
    · cases h
    rename_i a _
    passed h
    obtain ⟨new, rfl⟩ := h
    refine old.imp id ?_
    rintro (holds | ⟨other, m, holds⟩)
    · by_cases has : a ∈ T
      · exact ⟨_, .head _, holds.live, List.forall_mem_cons.2 ⟨has, holds.chosen⟩, List.nodup_cons.2 ⟨new, holds.once⟩⟩
      · exact ⟨_, .tail _ (.head _), fun b m => by have := holds.live b m; grind, holds.chosen, holds.once⟩
    · exact ⟨other, .tail _ (.tail _ m), holds⟩

def Routing.of (size source : Nat) (edges : List Arc) (sinks : Array Sink) : Checked Routing := do
  let arcs := bothWays edges
  let barred ← Hanan.barred size arcs source
  let before ← distances size arcs id [source] (sum edges (·.cost) + 1)
  pure { size, source, grain := Hanan.grain edges, arcs, sinks, barred, before }

def checkGrid (steps : List (GridStep V)) (number : V → Nat) (size source : Nat) (edges : List Arc)
    (sinks : Array Sink) :
    Checked (Option Nat) := do
  let r ← Routing.of size source edges sinks
  let last ← steps.foldlM (GridStep.apply number r.leaf) ([⟨r.arcs, []⟩], none)
  require (last.1.isEmpty) "a branch of the proof has no leaf"
  pure last.2

/-- The bound holds for every network of these edges that reaches each sink within its limit. -/
theorem checkGrid_sound {steps : List (GridStep V)} {number size source edges sinks bound} {S : List Arc}
    (h : checkGrid steps number size source edges sinks = .ok bound) (sub : ∀ s ∈ S, s ∈ edges)
    (paths : ∀ sink ∈ sinks, ∃ n, Path (· ∈ S) source sink.vertex n ∧ ∀ limit ∈ sink.limit, n ≤ limit) :
    Under bound (total S) := by
  unfold checkGrid Routing.of at h; passed h
  obtain ⟨r, ⟨cut, hc, before, hb, made⟩, last, run, done, rfl⟩ := h
  obtain ⟨T, depth, tree⟩ := exists_pathTree S source
  have edge (a) (m : a ∈ T) : a ∈ edges ∨ a.flip ∈ edges := (tree.sub a m).imp (sub _) (sub _)
  have arcs (a) (m : a ∈ T) := mem_bothWays (edge a m)
  have fits : r.Fits T depth := by
    subst made
    refine ⟨tree.arb, tree.zero, tree.deeper, arcs, fun a m => (edge a m).elim grain_dvd (grain_dvd (a := a.flip)),
      fun sink m => ?_, fun v has =>
        ⟨barred_sound hc tree.arb arcs has, distances_le_depth hb tree.arb tree.deeper arcs v has⟩⟩
    obtain ⟨n, p, inTime⟩ := paths sink m
    exact ⟨(tree.reaches p).1, fun l e => Nat.le_trans (tree.reaches p).2 (inTime l e)⟩
  have := foldlM_keeps (fun state : List Side × Option Nat =>
    Under state.2 (total T) ∨ ∃ side ∈ state.1, side.Holds T) run
    (.inr ⟨_, .head _, fits.sub, by simp, by simp⟩) fun _ _ _ step => GridStep.apply_sound step fits
  exact (this.resolve_right (by simp [List.isEmpty_iff.1 done])).trans tree.total_le

end Hanan
