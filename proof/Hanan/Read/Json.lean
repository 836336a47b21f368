/-! JSON, with integers of any size. The library's reader is outside core and Std, and takes `1.0` for `1`. -/
namespace Hanan

inductive Json
  | null | bool (b : Bool) | nat (n : Nat) | negative (n : Nat) | string (s : String) | array (items : Array Json)
  /-- A number with a point or an exponent. -/
  | decimal
  /-- Keys and values in turn. -/
  | object (items : Array Json)
  /-- `[a,b]`, which is most of a certificate. It takes one allocation in place of four. -/
  | pair (a b : Nat)
  deriving Inhabited

namespace Json

/-- 0 past the end. -/
@[inline] private def byte (text : ByteArray) (i : Nat) : Char :=
  Char.ofUInt8 (if h : i < text.size then text[i] else 0)

@[specialize] private def skip (text : ByteArray) (test : Char → Bool) (i : Nat) : Nat :=
  if i < text.size ∧ test (byte text i) then skip text test (i + 1) else i
termination_by text.size - i
decreasing_by omega

private def digits (text : ByteArray) (i stop value : Nat) : Nat :=
  if i < stop then digits text (i + 1) stop (10 * value + ((byte text i).toNat - 48)) else value

/-- Where a number of 1 to 18 digits from `i` is followed by `next`, and otherwise 0. -/
@[inline] private def short (text : ByteArray) (i : Nat) (next : Char) : Nat :=
  let stop := skip text (·.isDigit) i
  if i < stop ∧ stop ≤ i + 18 ∧ byte text stop = next ∧ (byte text i ≠ '0' ∨ stop = i + 1) then stop else 0

private def hex (text : ByteArray) (i : Nat) : Option Nat :=
  (List.range 4).foldlM (init := 0) fun value k =>
    (16 * value + ·) <$> "0123456789abcdef".toList.idxOf? (byte text (i + k)).toLower

/-- The string that starts at `start`, after its quote, and where it ends. -/
private def quoted (text : ByteArray) (start : Nat) : Option (String × Nat) := do
  let mut (out, i) := (ByteArray.empty, start)
  for _ in [start : text.size] do
    let stop := skip text (fun c => c ≠ '"' ∧ c ≠ '\\' ∧ ' ' ≤ c) i
    out := out ++ text.extract i stop
    if byte text stop = '"' then return (← String.fromUTF8? out, stop + 1)
    guard (byte text stop = '\\')
    let mut code := 0
    if byte text (stop + 1) = 'u' then
      (code, i) := (← hex text (stop + 2), stop + 6)
      if code / 0x400 = 0x36 ∧ byte text i = '\\' ∧ byte text (i + 1) = 'u' then
        let low ← hex text (i + 2)
        guard (low / 0x400 = 0x37)
        (code, i) := (0x10000 + code % 0x400 * 0x400 + low % 0x400, i + 6)
    else
      let char ← ("\"\\/bfnrt".toList.zip "\"\\/\x08\x0c\n\r\t".toList).lookup (byte text (stop + 1))
      (code, i) := (char.toNat, stop + 2)
    guard code.isValidChar
    out := out ++ (String.singleton (.ofNat code)).toUTF8
  none

/-- `items` are those of the innermost open bracket, which `closer` ends, and `outer` has the others. -/
private def run (text : ByteArray) (fuel i : Nat) (wantsValue : Bool) (items : Array Json) (closer : Char)
    (outer : List (Array Json × Char)) : Except Nat Json :=
  match fuel with
  | 0 => .error i
  | fuel + 1 =>
    let c := byte text i
    if c.isWhitespace then run text fuel (i + 1) wantsValue items closer outer
    else if c = closer ∧ (!wantsValue ∨ items.isEmpty) then
      match outer with
      | [] => if i = text.size ∧ !wantsValue then .ok items[0]! else .error i
      | (before, next) :: outer =>
        if c = '}' ∧ items.size % 2 = 1 then .error i
        else run text fuel (i + 1) false (before.push (if c = ']' then .array items else .object items)) next outer
    else if !wantsValue then
      if !outer.isEmpty ∧ c = (if closer = '}' ∧ items.size % 2 = 1 then ':' else ',') then
        run text fuel (i + 1) true items closer outer
      else .error i
    else if c = '"' then
      match quoted text (i + 1) with
      | some (s, i) => run text fuel i false (items.push (.string s)) closer outer
      | none => .error i
    else if closer = '}' ∧ items.size % 2 = 0 then .error i
    else if c = '{' then run text fuel (i + 1) true #[] '}' ((items, closer) :: outer)
    else if c = '[' then
      let comma := short text (i + 1) ','
      let stop := if comma = 0 then 0 else short text (comma + 1) ']'
      if stop = 0 then run text fuel (i + 1) true (.emptyWithCapacity 3) ']' ((items, closer) :: outer) else
      let value := pair (digits text (i + 1) comma 0) (digits text (comma + 1) stop 0)
      run text fuel (stop + 1) false (items.push value) closer outer
    else if c.isDigit ∨ c = '-' then
      let start := if c = '-' then i + 1 else i
      let stop := skip text (·.isDigit) start
      let after := skip text (fun c => c.isDigit ∨ c = '.' ∨ c = 'e' ∨ c = 'E' ∨ c = '+' ∨ c = '-') stop
      if stop = start ∨ byte text start = '0' ∧ start + 1 < stop then .error i else
      let value := if stop < after ∨ start + 64 < stop then .decimal
        else if c = '-' then .negative (digits text start stop 0) else .nat (digits text start stop 0)
      run text fuel after false (items.push value) closer outer
    else
      let stop := skip text (·.isLower) i
      let word := String.fromUTF8! (text.extract i stop)
      match [("null", null), ("true", bool true), ("false", bool false)].lookup word with
      | some value => run text fuel stop false (items.push value) closer outer
      | none => .error i

def parse (text : ByteArray) : Except String Json :=
  let start := if text.extract 0 3 == "\uFEFF".toUTF8 then 3 else 0
  (run text (text.size + 1) start true #[] '\x00' []).mapError (s!"it is not JSON, at byte {·}")

/-- Why a file is not read. -/
inductive Refusal | malformed (reason : String) | unsupported (reason : String)

abbrev Read := Except Refusal

@[inline] def expect (test : Bool) (reason : String) : Read Unit := if test then .ok () else .error (.malformed reason)
def wrong {α : Type} (wanted : String) : Read α := .error (.malformed s!"expected {wanted}")

/-- An integer from 0 up to, but without, `limit`. -/
@[inline] def toNat (limit : Nat) : Json → Read Nat
  | nat n => if n < limit then .ok n else wrong s!"an integer under {limit}"
  | _ => wrong "an integer of 0 or more"

/-- Named, since a literal this large would be built anew at each use. -/
@[noinline] def twoTo64 : Nat := 2 ^ 64

/-- An integer from `-limit` up to, but without, `limit`. -/
def toInt (limit : Nat) : Json → Read Int
  | negative n => if 0 < n ∧ n ≤ limit then .ok (-n) else wrong s!"an integer from -{limit}"
  | nat n => Int.ofNat <$> toNat limit (nat n)
  | _ => wrong "an integer"

def toString : Json → Read String | string s => .ok s | _ => wrong "a string"
def toBool : Json → Read Bool | bool b => .ok b | _ => wrong "true or false"

def items? : Json → Option (Array Json) | array items => items | pair a b => some #[nat a, nat b] | _ => none

@[inline] def toList {α : Type} (item : Json → Read α) (j : Json) : Read (List α) :=
  match j.items? with
  | some items => items.foldrM (fun j rest => (· :: rest) <$> item j) []
  | none => wrong "a list"

@[inline] def toPair {α β : Type} (first : Json → Read α) (second : Json → Read β) : Json → Read (α × β)
  | pair a b => return (← first (nat a), ← second (nat b))
  | array items => if h : items.size = 2 then return (← first items[0], ← second items[1]) else wrong "a pair"
  | _ => wrong "a pair"

def toOption {α : Type} (read : Json → Read α) : Json → Read (Option α) | null => .ok none | j => some <$> read j

def entries (items : Array Json) : List (String × Json) :=
  (List.range (items.size / 2)).map fun k => (items[2 * k]!.toString.toOption.getD "", items[2 * k + 1]!)

/-- The values of the named fields, with `null` for one that is missing. A list of all the values will do too. -/
def fields (names : List String) : Json → Read (List Json)
  | object items => do
    let entries := entries items
    if let some (key, _) := entries.find? (·.1 ∉ names) then throw (.malformed s!"unknown field `{key}`")
    expect (entries.length = names.countP fun name => entries.any (·.1 = name)) "a field is given twice"
    pure (names.map fun name => (entries.lookup name).getD null)
  | j => (j.items?.filter (·.size = names.length)).elim (wrong s!"the fields {names}") (.ok ·.toList)

/-- `{"kind": value}`, or `"kind"` for the value `null`. -/
def variant : Json → Read (String × Json)
  | string kind => .ok (kind, null)
  | object #[string kind, value] => .ok (kind, value)
  | _ => wrong "a word, or an object with one field"

end Json
end Hanan
