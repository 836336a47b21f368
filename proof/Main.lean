import Hanan.Read.Case
import Hanan.Read.Certificate

/-! `hanan-verified CASES.jsonl DIR`: reads the files, runs `Hanan.check`, and prints its verdicts. -/
open Hanan Hanan.Json

def usage := "usage: hanan-verified CASES.jsonl DIR

Checks DIR/NAME.cert.json for each case, with the checker that is proved correct in proof/.
CASES.jsonl is what `oracle convert --to jsonl` writes. Each case gets a line: its name, and then
`optimal LENGTH`, `bounded LOWER`, `infeasible`, `unsupported` or `rejected`.
The exit status is 1 if any is rejected, and 2 if the cases cannot be read."

def percent (byte : Nat) : String := String.ofList ['%', (byte / 16).digitChar.toUpper, (byte % 16).digitChar.toUpper]

/-- The name that `oracle` gives a case's certificate. A long one is cut, and ends with its FNV-1a hash. -/
def fileName (name : String) : String :=
  let safe := String.join <| name.toUTF8.toList.mapIdx fun place byte =>
    let c := Char.ofUInt8 byte
    if c.isAlphanum ∨ c = '_' ∨ 0 < place ∧ (c = '-' ∨ c = '.') then c.toString else percent byte.toNat
  let hash : UInt64 := name.toUTF8.foldl (fun hash byte => (hash ^^^ byte.toUInt64) * 0x100000001b3) 0xcbf29ce484222325
  if safe.length ≤ 200 then s!"{safe}.cert.json" else s!"{safe.take 200}~{hash.toBitVec.toHex}.cert.json"

/-- A name cannot start a line of its own. -/
def printable (name : String) : String :=
  String.join (name.toList.map fun c => if c < ' ' then percent c.toNat else c.toString)

def verdictOn (name : String) (c : Case) (text : ByteArray) : Read String := do
  let filed ← Filed.read name c (← (Json.parse text).mapError .malformed)
  let found ← (check c filed.toCertificate).mapError .malformed
  filed.agrees found
  let scope := if c.scope = "plane" then "" else " " ++ c.scope
  pure <| match found.verdict with
    | .optimal length => s!"optimal {length}{scope}"
    | .bounded lower => s!"bounded {lower}{scope}"
    | .infeasible => "infeasible"

/-- Prints the line for one case, and gives its exit status. -/
def judge (folder : System.FilePath) (place : String) (line : ByteArray) : IO UInt32 := do
  let unreadable (reason : String) : IO UInt32 := do IO.eprintln s!"error: {place}: {reason}"; pure 2
  let named : Read (String × Json) := do let j ← (Json.parse line).mapError .malformed; pure (← Case.nameOf j, j)
  match named with
  | .error (.malformed reason) | .error (.unsupported reason) => unreadable reason
  | .ok (name, j) =>
    let refuse (word reason : String) (status : UInt32) : IO UInt32 := do
      IO.println s!"{printable name} {word}"; IO.eprintln (printable s!"{name}: {reason}"); pure status
    match Case.read j with
    | .error (.malformed reason) => unreadable reason
    | .error (.unsupported reason) => refuse "unsupported" reason 0
    | .ok c =>
      let path := folder / fileName name
      let .ok text ← (IO.FS.readBinFile path).toBaseIO | refuse "rejected" s!"cannot read {path}" 1
      match verdictOn name c text with
      | .ok verdict => IO.println s!"{printable name} {verdict}"; pure 0
      | .error (.unsupported reason) => refuse "unsupported" reason 0
      | .error (.malformed reason) => refuse "rejected" reason 1

def main : List String → IO UInt32
  | ["-h"] | ["--help"] => do IO.println usage; pure 0
  | [cases, folder] => do
    let .ok text ← (IO.FS.readBinFile cases).toBaseIO | IO.eprintln s!"error: cannot read {cases}"; pure 2
    let mut (status, start, count) : UInt32 × Nat × Nat := (0, 0, 0)
    for number in [1 : text.size + 1] do
      if text.size ≤ start then break
      let stop := (text.findIdx? (· = 10) start).getD text.size
      let line := text.extract start stop
      start := stop + 1
      if (line.findIdx? (32 < ·)).isSome then
        (status, count) := (max status (← judge folder s!"{cases}:{number}" line), count + 1)
    if count = 0 then IO.eprintln s!"error: {cases} has no cases"; pure 2 else pure status
  | _ => do IO.eprintln usage; pure 2
