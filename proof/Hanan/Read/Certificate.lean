import Hanan.Check
import Hanan.Read.Json
import Hanan.Read.Overflow

/-!
Reads a certificate, and holds it to the form in `docs/certificate-format.md`. This stands outside the proof. The theorem
holds for any certificate, so nothing here can make a verdict false: it can only refuse a file.
-/
namespace Hanan
open Json

/-- A certificate, with what its file says of the result. -/
structure Filed (c : Case) extends Certificate c where
  status : String
  (length lower : Option Nat)

/-! These are named, since a large literal would be built anew at each use. -/
@[noinline] private def twoTo32 : Nat := 2 ^ 32
@[noinline] private def twoTo127 : Nat := 2 ^ 127

@[inline] private def index := toNat twoTo64
@[inline] private def vertex := toNat twoTo32
private def amount := toOption (toNat (2 ^ 63))
private def wide : Json → Read Int | .negative 0 => pure 0 | j => j.toInt twoTo127

@[specialize] private def rises {α : Type} (key : α → Nat) : List α → Bool
  | a :: b :: rest => key a < key b && rises key (b :: rest)
  | _ => true

private def cutStep (j : Json) : Read CutStep := do
  match ← j.variant with
  | ("cut-off", .null) => pure .cutOff
  | ("branch", v) => .branch <$> vertex v
  | ("prune", prune) =>
    let [scale, moats] ← prune.fields ["scale", "moats"] | wrong "a prune"
    let moats ← moats.toList fun moat => do
      let [around, potentials] ← moat.fields ["around", "potentials"] | wrong "a moat"
      let potentials ← potentials.toList (toPair vertex index)
      expect (rises (·.1) potentials) "a moat does not list vertices in rising order"
      pure (Moat.mk (← vertex around) potentials)
    pure (.prune (← index scale) moats.toArray)
  | _ => wrong "a step of a proof by cuts"

private def cutProof (j : Json) : Read CutProof := do
  let [bound, root, steps] ← j.fields ["bound", "root", "steps"] | wrong "a proof by cuts"
  let proof := CutProof.mk (← amount bound) (← vertex root) (← steps.toList cutStep)
  expect (proof.bound ≠ some 0 ∨ proof.steps.isEmpty) "a proof with steps has no bound over 0"
  pure proof

private def coordinates (limit : Nat) (j : Json) : Read (List Int) := do
  let values ← j.toList (toInt (2 ^ 63))
  expect (values.all (·.natAbs ≤ limit)) "a point is past the limit of coordinates"
  pure values

private def wire (j : Json) : Read Box := do
  let [x1, y1, x2, y2] ← coordinates (2 ^ 59) j | wrong "four numbers in a wire"
  pure ⟨⟨x1, y1, 0⟩, ⟨x2, y2, 0⟩⟩

private def segment (net : Net) (j : Json) : Read Box := do
  let [x1, y1, l1, x2, y2, l2] ← coordinates (10 ^ 15) j | wrong "six numbers in a segment"
  expect ([l1, l2].all fun l => 0 ≤ l ∧ l < net.layers.length) "a segment is on no layer"
  pure ⟨⟨x1, y1, l1⟩, ⟨x2, y2, l2⟩⟩

private def gridStep (grid : Grid) (size : Nat) (j : Json) : Read (GridStep Point) := do
  match ← j.variant with
  | ("branch", arc) =>
    let ⟨a, b⟩ ← wire arc
    expect ([a, b].all fun p => p.x ∈ grid.xs ∧ p.y ∈ grid.ys) "the proof branches on an arc that is not there"
    pure (.branch a b)
  | ("leaf", leaf) =>
    match ← leaf.variant with
    | ("unreachable", pin) => pure (.leaf (.unreachable (← index pin)))
    | ("flows", leaf) =>
      let [scale, flows] ← leaf.fields ["scale", "flows"] | wrong "a leaf"
      let flows ← flows.toList fun flow => do
        let [pin, price, potentials] ← flow.fields ["pin", "price", "potentials"] | wrong "a flow"
        let (price, potentials) := (← wide price, ← potentials.toList (toPair index wide))
        expect (0 ≤ price) "a price is negative"
        expect (sum potentials (·.1) = size) "a flow does not have a potential for each vertex"
        pure (Flow.mk (← index pin) price.toNat potentials)
      let scale ← wide scale
      expect (0 < scale) "a scale is not positive"
      expect (rises (·.pin) flows) "the flows of a leaf are not in order of their pins"
      pure (.leaf (.flows scale.toNat flows))
    | _ => wrong "a leaf of a grid proof"
  | _ => wrong "a step of a grid proof"

private def smallGrid (net : Net) : Read Grid := do
  let grid := net.grid
  expect (grid.numbering.size ≤ 4000000) "the grid is too large for a proof"
  let sites (box : Box) := (box.clip grid.lines .x).length * (box.clip grid.lines .y).length
  expect (sum net.pins.flatten sites ≤ 16000000) "the pins cover too much of the grid for a proof"
  pure grid

private def planeProof (plane : Plane) (version : Nat) (j : Json) : Read PlaneProof := do
  let (kind, value) ← j.variant
  expect (version = 2 ∨ kind ∈ ["half-perimeter", "buried-pin", "distant-pin", "grid", "full-trees"])
    "its version has no such proof"
  match kind, value with
  | "half-perimeter", .null => pure .halfPerimeter
  | "buried-pin", .null => pure .buriedPin
  | "distant-pin", pin => .distantPin <$> index pin
  | "grid", steps =>
    let grid ← smallGrid plane.net
    let steps ← steps.toList (gridStep grid grid.numbering.size)
    (plane.checkSums steps).mapError .malformed
    pure (.grid steps)
  | "hanan-graph", cuts => discard (smallGrid plane.net); .hananGraph <$> cutProof cuts
  | "full-trees", _ | "screened-trees", _ | "escape-graph", _ =>
    throw (.unsupported s!"`{kind}` rests on a theorem that is not proved here; solve with `--proof grid`")
  | _, _ => wrong "a kind of proof"

private def layeredProof (net : Net) (j : Json) : Read LayeredProof := do
  match ← j.variant with
  | ("zero", .null) => pure .zero
  | ("no-piece", .null) => discard (smallGrid net); pure .noPiece
  | ("stacked-graph", proof) =>
    discard (smallGrid net)
    let [tolls, cuts] ← proof.fields ["tolls", "cuts"] | wrong "tolls and cuts"
    let tolls ← tolls.toList (toNat (2 ^ 60 + 1))
    expect (tolls.length = net.pins.length) "there is not one toll for each pin"
    .stackedGraph tolls.toArray <$> cutProof cuts
  | _ => wrong "a kind of proof"

/-- The certificate's copy of the net is only compared with the case. -/
private def sameNet (plane : Plane) (j : Json) : Read Unit := do
  let [places, pins, source, limits, obstacles, seams] ←
    j.fields ["places", "pins", "source", "max_path", "obstacles", "closed_seams"] | wrong "a net"
  let points := toList (toPair (toInt (2 ^ 63)) (toInt (2 ^ 63)))
  let word (o : Obstacle) := match o.blocks with | [.x] => "horizontal" | [.y] => "vertical" | _ => "all"
  let limited := plane.pins.zipIdx.filterMap fun (pin, k) => pin.limit.map (k, min · (2 ^ 61))
  expect ((← index places) == 0 && (← points pins) == plane.pins.map (fun pin => (pin.x, pin.y))
    && (← index source) == plane.source.val && (← seams.toBool) == plane.closedSeams
    && (← limits.toList (toPair index index)) == limited
    && (← obstacles.toList (toPair Json.toString points)) == plane.obstacles.map fun o => (word o, o.corners))
    "it is for another net"

def Case.scope : Case → String | .plane flat => if flat.hasLimits then "hanan-grid" else "plane" | _ => "plane"

def Filed.read (name : String) (c : Case) (j : Json) : Read (Filed c) := do
  let names := match c with
    | .plane _ => ["hanan_certificate", "name", "problem", "status", "scope", "length", "lower", "wires", "proof"]
    | .graph _ => ["hanan_certificate", "name", "status", "length", "lower", "edges", "proof"]
    | .layered _ => ["hanan_certificate", "name", "status", "length", "lower", "segments", "proof"]
  let values := names.zip (← j.fields names)
  let get (name : String) := (values.lookup name).getD .null
  let version ← vertex (get "hanan_certificate")
  expect (version = 2 ∨ version = 1 ∧ "wires" ∈ names) "its version is not one that this case can have"
  expect ((← (get "name").toString) = name) "it is for a case with another name"
  let (status, .null) ← (get "status").variant | wrong "a status"
  let certificate : (c : Case) → Read (Certificate c)
    | .graph _ => do pure ⟨← (get "edges").toOption (toList (toPair index index)), ← cutProof (get "proof")⟩
    | .layered net => do pure ⟨← (get "segments").toOption (toList (segment net)), ← layeredProof net (get "proof")⟩
    | .plane flat => do
      sameNet flat (get "problem")
      expect ((← (get "scope").toString) = (Case.plane flat).scope) "`scope` is not that of the proof"
      pure ⟨← (get "wires").toOption (toList wire), ← planeProof flat version (get "proof")⟩
  pure { toCertificate := ← certificate c, status, length := ← amount (get "length"), lower := ← amount (get "lower") }

private def Case.cutSteps : (c : Case) → c.Proof → List CutStep
  | .graph _, proof | .layered _, .stackedGraph _ proof | .plane _, .hananGraph proof => CutProof.steps proof
  | _, _ => []

/-- The file must claim just what was found, and name no vertex that its graph lacks. -/
def Filed.agrees {c : Case} (filed : Filed c) (found : Found) : Read Unit := do
  let isVertex (v : Nat) : Bool := v < found.vertices
  expect ((c.cutSteps filed.proof).all fun
    | .branch v => isVertex v | .prune _ moats => moats.all (·.potentials.all (isVertex ·.1)) | .cutOff => true)
    "the proof names a vertex that is not there"
  expect (!(c matches .layered _) || found.length.all (· ≤ 2 ^ 61)) "its tree costs more than the limit of 2^61"
  expect (filed.length = found.length) "`length` is not the length of its tree"
  let proved := match found.verdict with
    | .optimal length => ("optimal", some length)
    | .bounded lower => ("bounded", some lower)
    | .infeasible => ("infeasible", none)
  expect ((filed.status, filed.lower) = proved) "`status` and `lower` are not what its proof gives"

end Hanan
