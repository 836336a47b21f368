import Std.Data.HashMap
import Hanan.Spec
import Hanan.Read.Json

/-! Reads a case as `oracle convert --to jsonl` writes it. This stands outside the proof. -/
namespace Hanan
open Json

/-- A field's value, or `null`. -/
private def field (case : Json) (name : String) : Json :=
  match case with | .object items => ((entries items).lookup name).getD .null | _ => .null

/-- A field that is not known could change the problem, so such a case gets no verdict. -/
private def only (names : List String) : Json → Read Unit
  | .object items => do
    if let some (key, _) := (entries items).find? (·.1 ∉ names) then throw (.unsupported s!"it has the field `{key}`")
    discard (fields names (.object items))
  | _ => wrong "an object"

private def integer : Json → Read Int
  | .decimal => throw (.unsupported "it has a number that is not written as an integer")
  | .nat n => pure n
  | .negative n => pure (-n)
  | _ => wrong "a number"

private def natural (j : Json) : Read Nat := do
  let n ← integer j
  expect (0 ≤ n) "a cost, a limit or an index is negative"
  pure n.toNat

private def nonEmpty {α : Type} (read : Json → Read α) (j : Json) : Read (List α) := do
  let items ← j.toList read
  expect (!items.isEmpty) "a list of pins, terminals or layers is empty"
  pure items

/-- A list, or one value that stands for `count` of itself. -/
private def oneOrEach {α : Type} (count : Nat) (read : Json → Read α) (j : Json) : Read (List α) :=
  if j.items?.isSome then j.toList read else List.replicate count <$> read j

/-- The points of an outline at which it turns. -/
private def corners (outline : List (Int × Int)) : Read (List (Int × Int)) := do
  let points := outline.eraseReps
  let points := if points.head? = points.getLast? then points.dropLast else points
  expect ((points.zip points.rotateLeft).all fun (a, b) => a.1 = b.1 ∨ a.2 = b.2) "a polygon is not rectilinear"
  pure <| (points.zip (points.rotateRight.zip points.rotateLeft)).filterMap fun (p, before, after) =>
    if before.1 ≠ after.1 ∧ before.2 ≠ after.2 then some p else none

private def obstacle (layers : Nat) (j : Json) : Read Obstacle := do
  only ["rect", "polygon", "blocks", "layers"] j
  let corners ← match field j "rect", field j "polygon" with
    | rect, .null => do
      let [x1, y1, x2, y2] ← rect.toList integer | wrong "four numbers in `rect`"
      pure [(min x1 x2, min y1 y2), (max x1 x2, min y1 y2), (max x1 x2, max y1 y2), (min x1 x2, max y1 y2)]
    | .null, polygon => do corners (← polygon.toList (toPair integer integer))
    | _, _ => wrong "`rect` or `polygon`, not both"
  let blocks : List Axis ← match field j "blocks" with
    | .null | .string "all" => pure [.x, .y, .layer]
    | .string "horizontal" => pure [.x]
    | .string "vertical" => pure [.y]
    | _ => wrong "`all`, `horizontal` or `vertical` in `blocks`"
  let on ← (field j "layers").toOption (toList (toNat layers))
  pure { corners, blocks, layers := (on.getD (List.range layers)).map Int.ofNat }

private def surroundings (layers : Nat) (case : Json) : Read (List Obstacle × Bool) := do
  let obstacles := (← (field case "obstacles").toOption (toList (obstacle layers))).getD []
  match field case "seams" with
  | .null | .string "open" => pure (obstacles, false)
  | .string "closed" => pure (obstacles, true)
  | _ => wrong "`open` or `closed` in `seams`"

/-- The fields that are no part of the problem. -/
private def notes := ["name", "tree", "expect", "meta"]

private def plane (case : Json) : Read Plane := do
  only (notes ++ ["pins", "source", "max_path", "obstacles", "seams", "rc"]) case
  let points ← nonEmpty (toPair integer integer) (field case "pins")
  let limits ← oneOrEach points.length (toOption natural) (field case "max_path")
  expect (limits.length = points.length) "`max_path` does not have a limit for each pin"
  let pins := points.zipWith (fun p limit => Pin.mk p.1 p.2 limit) limits
  let (obstacles, closedSeams) ← surroundings 1 case
  let source := (← (field case "source").toOption natural).getD 0
  if h : source < pins.length then pure { pins, source := ⟨source, h⟩, obstacles, closedSeams }
  else wrong "a pin in `source`"

private def shape (layers : Nat) (j : Json) : Read Box := do
  let box : Box ← match ← j.toList integer with
    | [x, y, layer] => pure ⟨⟨x, y, layer⟩, ⟨x, y, layer⟩⟩
    | [x1, y1, x2, y2, layer] => pure ⟨⟨x1, y1, layer⟩, ⟨x2, y2, layer⟩⟩
    | _ => wrong "three or five numbers in a pin"
  expect (0 ≤ box.a.layer ∧ box.a.layer < layers) "a pin is on no layer"
  pure box

private def layered (case : Json) : Read Net := do
  only (notes ++ ["layers", "via_cost", "pins", "feed_through", "obstacles", "seams", "rc"]) case
  let layers ← (field case "layers") |> nonEmpty fun layer => do
    only ["name", "horizontal", "vertical", "resistance", "capacitance", "via_resistance"] layer
    pure (← (field layer "horizontal").toOption natural, ← (field layer "vertical").toOption natural)
  let vias ← oneOrEach (layers.length - 1) (fun | .null => pure 0 | cost => natural cost) (field case "via_cost")
  expect (vias.length + 1 = layers.length) "`via_cost` does not have a cost for each pair of layers"
  let pins ← (field case "pins") |> nonEmpty fun
    | pin@(.array ⟨.array _ :: _⟩) => pin.toList (shape layers.length)
    | pin => ([·]) <$> shape layers.length pin
  let (obstacles, closedSeams) ← surroundings layers.length case
  let feedThrough := (← (field case "feed_through").toOption toBool).getD true
  pure { layers, vias, pins, obstacles, closedSeams, feedThrough }

/-- Of parallel edges the cheapest counts, and an edge from a vertex to itself does not. -/
private def simple (edges : List (Step Nat)) : List (Step Nat) :=
  let isSorted := (edges.zip edges.tail).all fun (a, b) => a.src < b.src ∨ a.src = b.src ∧ a.dst < b.dst
  if isSorted ∧ edges.all fun e => e.src < e.dst then edges else
    let cheapest := (edges.filter fun e => e.src ≠ e.dst).foldl (init := Std.HashMap.emptyWithCapacity) fun known e =>
      known.alter (min e.src e.dst, max e.src e.dst) (Option.merge min e.cost)
    cheapest.toList.map fun ((u, v), cost) => ⟨u, v, cost⟩

private def graph (case : Json) : Read (Graph Nat) := do
  only (notes ++ ["graph", "terminals"]) case
  only ["edges"] (field case "graph")
  let edges ← (field (field case "graph") "edges").toList fun
    | .array #[u, v, cost] => do pure ⟨← u.toNat twoTo64, ← v.toNat twoTo64, ← natural cost⟩
    | _ => wrong "three numbers in an edge"
  let terminals ← (field case "terminals") |> nonEmpty (oneOrEach 1 (toNat twoTo64))
  expect (terminals.all (!·.isEmpty)) "a terminal is an empty list"
  pure ⟨simple edges, terminals⟩

def Case.nameOf (case : Json) : Read String :=
  match field case "name" with
  | .string name => pure name
  | _ => wrong "a case with a `name`, as `oracle convert` writes it"

def Case.read (case : Json) : Read Case :=
  match field case "graph", field case "layers" with
  | .null, .null => .plane <$> Hanan.plane case
  | .null, _ => .layered <$> Hanan.layered case
  | _, _ => .graph <$> Hanan.graph case

end Hanan
