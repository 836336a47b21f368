/-!
# What a verdict means

This is the whole specification: a case, a legal tree, its cost, and the verdicts. It imports nothing.
A net lives on the integer plane, and a wire is a run of unit steps.
-/
namespace Hanan
variable {V : Type}

/-! ## Trees -/

/-- A unit of wire, a via, or an edge of a graph. It can be walked both ways. -/
structure Step (V : Type) where
  src : V
  dst : V
  cost : Nat
  deriving DecidableEq, Hashable

def total (steps : List (Step V)) : Nat := (steps.map (·.cost)).sum

/-- `Path link a b n`: steps for which `link` holds lead from `a` to `b`, at a cost of `n`. -/
inductive Path (link : Step V → Prop) (a : V) : V → Nat → Prop
  | start : Path link a a 0
  | step {b c n cost} : Path link a b n → link ⟨b, c, cost⟩ ∨ link ⟨c, b, cost⟩ → Path link a c (n + cost)

def Joined (link : Step V → Prop) (a b : V) : Prop := ∃ n, Path link a b n

/-- No step joins two points that the later steps join already. So none is listed twice. -/
def NoLoop : List (Step V) → Prop
  | [] => True
  | s :: rest => ¬ Joined (· ∈ rest) s.src s.dst ∧ NoLoop rest

/-- The steps that may be used, and the pins, each a set of points. -/
structure Problem (V : Type) where
  allows : Step V → Prop
  pins : List (V → Prop)
  feedThrough : Bool

/-- Current flows along the steps, and with feed-through from any point of a pin to any other. -/
def Problem.conducts (P : Problem V) (T : List (Step V)) (s : Step V) : Prop :=
  s ∈ T ∨ P.feedThrough ∧ ∃ pin ∈ P.pins, pin s.src ∧ pin s.dst

/-- All steps are allowed, and they lead from `root` to some point of each pin. -/
def Problem.Connects (P : Problem V) (T : List (Step V)) (root : V) : Prop :=
  (∀ s ∈ T, P.allows s) ∧ ∀ pin ∈ P.pins, ∃ v, pin v ∧ Joined (P.conducts T) root v

/-- It connects the pins, has no stray piece, and has no loop. -/
def Problem.IsTree (P : Problem V) (T : List (Step V)) : Prop :=
  NoLoop T ∧ ∃ root, P.Connects T root ∧ ∀ s ∈ T, Joined (P.conducts T) root s.src

/-! ## Graphs -/

structure Graph (V : Type) where
  edges : List (Step V)
  terminals : List (List V)

def Graph.problem (g : Graph V) (feedThrough := true) : Problem V :=
  { allows := (· ∈ g.edges), pins := g.terminals.map fun terminal => (· ∈ terminal), feedThrough }

/-! ## Nets on layers -/

inductive Axis | x | y | layer
  deriving DecidableEq, Hashable

structure Point where
  (x y layer : Int)
  deriving DecidableEq, Hashable

def Point.get (p : Point) : Axis → Int
  | .x => p.x | .y => p.y | .layer => p.layer

def Point.move (p : Point) (axis : Axis) (k : Int) : Point :=
  match axis with
  | .x => { p with x := p.x + k } | .y => { p with y := p.y + k } | .layer => { p with layer := p.layer + k }

/-- The points between two opposite corners, boundary included: a pin's shape, or a wire. -/
structure Box where
  (a b : Point)

def Box.Has (box : Box) (p : Point) : Prop :=
  ∀ u, min (box.a.get u) (box.b.get u) ≤ p.get u ∧ p.get u ≤ max (box.a.get u) (box.b.get u)

structure Obstacle where
  /-- The corners of a rectangle or of a rectilinear polygon. -/
  corners : List (Int × Int)
  /-- The directions that it blocks. One that blocks all wires has all three. -/
  blocks : List Axis
  layers : List Int

/-- It covers the unit square with this lower left corner. A ray from the square's middle to the left crosses an odd
number of sides just when an odd number of corners are below that middle and to its left. -/
def Obstacle.covers (o : Obstacle) (square : Int × Int) : Bool :=
  o.corners.countP (fun c => c.1 ≤ square.1 ∧ c.2 ≤ square.2) % 2 = 1

/-- The unit squares on both sides of the wire from `p` up to `q`, or the four around a via or a point. -/
def squaresAround (p q : Point) : List (Int × Int) :=
  [(p.x, p.y), (p.x, q.y - 1), (q.x - 1, p.y), (q.x - 1, q.y - 1)]

structure Net where
  /-- For each layer, the cost of a horizontal and of a vertical unit. `none` forbids the direction. -/
  layers : List (Option Nat × Option Nat)
  /-- The cost of a via from each layer to the next. -/
  vias : List Nat
  pins : List (List Box)
  feedThrough : Bool
  obstacles : List Obstacle
  closedSeams : Bool

/-- The step up from `p` is strictly inside an obstacle, or with closed seams inside their union. -/
def Net.blocks (net : Net) (p : Point) (axis : Axis) : Bool :=
  let q := p.move axis 1
  [p.layer, q.layer].any fun layer =>
    let here := net.obstacles.filter fun o => axis ∈ o.blocks ∧ layer ∈ o.layers
    if net.closedSeams then (squaresAround p q).all fun square => here.any (·.covers square)
    else here.any fun o => (squaresAround p q).all o.covers

def Net.rate (net : Net) (layer : Nat) : Axis → Option Nat
  | .x => net.layers[layer]?.bind (·.1)
  | .y => net.layers[layer]?.bind (·.2)
  | .layer => if layer + 1 < net.layers.length then net.vias[layer]? else none

/-- The cost of the unit step up from `p` along an axis, if it is allowed. -/
def Net.price (net : Net) (p : Point) (axis : Axis) : Option Nat :=
  if p.layer < 0 ∨ net.blocks p axis then none else net.rate p.layer.toNat axis

/-- A step is written from its lower end. -/
def Net.problem (net : Net) : Problem Point where
  allows s := ∃ axis, s.dst = s.src.move axis 1 ∧ net.price s.src axis = some s.cost
  pins := net.pins.map fun shapes p => ∃ box ∈ shapes, box.Has p
  feedThrough := net.feedThrough

/-- The Hanan grid has a line through each corner of a pin or an obstacle, on every layer. -/
def Net.lines (net : Net) (axis : Axis) : List Int :=
  net.pins.flatten.flatMap (fun box => [box.a.get axis, box.b.get axis]) ++
    match axis with
    | .x => net.obstacles.flatMap (·.corners.map (·.1))
    | .y => net.obstacles.flatMap (·.corners.map (·.2))
    | .layer => (List.range net.layers.length).map Int.ofNat

def Net.OnGrid (net : Net) (s : Step Point) : Prop :=
  ∀ axis, s.src.get axis = s.dst.get axis → s.src.get axis ∈ net.lines axis

/-! ## Nets on the plane, with path limits -/

structure Pin where
  (x y : Int)
  limit : Option Nat

def Pin.point (pin : Pin) : Point := ⟨pin.x, pin.y, 0⟩

structure Plane where
  pins : List Pin
  source : Fin pins.length
  obstacles : List Obstacle
  closedSeams : Bool

/-- One layer, on which a unit of wire costs 1 either way. -/
def Plane.net (plane : Plane) : Net :=
  { layers := [(some 1, some 1)], vias := [], pins := plane.pins.map fun pin => [⟨pin.point, pin.point⟩],
    feedThrough := true, obstacles := plane.obstacles, closedSeams := plane.closedSeams }

def Plane.origin (plane : Plane) : Point := plane.pins[plane.source].point

def Plane.hasLimits (plane : Plane) : Bool := plane.pins.any fun pin => pin.limit.isSome ∧ pin.point ≠ plane.origin

/-- The pin is strictly inside an obstacle that blocks all wires. -/
def Plane.buries (plane : Plane) (pin : Pin) : Bool :=
  plane.obstacles.any fun o => .x ∈ o.blocks ∧ .y ∈ o.blocks ∧ (squaresAround pin.point pin.point).all o.covers

/-- No pin is buried, and each has a path from the source that is within its limit. -/
def Plane.Keeps (plane : Plane) (T : List (Step Point)) : Prop :=
  ∀ pin ∈ plane.pins, ¬ plane.buries pin ∧ ∃ n, Path (· ∈ T) plane.origin pin.point n ∧ ∀ limit ∈ pin.limit, n ≤ limit

/-- Under limits a bound covers only the trees on the Hanan grid. -/
def Plane.InScope (plane : Plane) (T : List (Step Point)) : Prop := plane.hasLimits → ∀ s ∈ T, plane.net.OnGrid s

/-! ## Verdicts -/

inductive Case | graph (g : Graph Nat) | layered (net : Net) | plane (plane : Plane)

inductive Verdict | optimal (length : Nat) | bounded (lower : Nat) | infeasible
  deriving DecidableEq

/-- A lower bound holds for all that connects the pins, with loops and stray pieces too. -/
def Verdict.IsTrue (P : Problem V) (keeps inScope : List (Step V) → Prop := fun _ => True) : Verdict → Prop
  | .optimal length => (∃ T, P.IsTree T ∧ keeps T ∧ inScope T ∧ total T = length) ∧
      ∀ T root, P.Connects T root → keeps T → inScope T → length ≤ total T
  | .bounded lower => ∀ T root, P.Connects T root → keeps T → inScope T → lower ≤ total T
  | .infeasible => ∀ T root, P.Connects T root → ¬ keeps T

def Case.Has (verdict : Verdict) : Case → Prop
  | .graph g => verdict.IsTrue g.problem
  | .layered net => verdict.IsTrue net.problem
  | .plane flat => verdict.IsTrue flat.net.problem flat.Keeps flat.InScope

end Hanan
