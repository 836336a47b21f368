//! JSON values that keep their text, so that numbers stay exact and errors know their line.

use std::borrow::Cow;
use std::fmt;

use serde::Deserialize;
use serde::de::{Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use crate::LineError;
use hanan_model::Decimal;

pub(crate) type Parsed<T> = Result<T, LineError>;

/// One JSON text, and the line of its file on which it starts.
pub(crate) struct Document<'a> {
    pub text: &'a str,
    pub first_line: usize,
    pub ignore_unknown: bool,
}

#[derive(Clone, Copy)]
pub(crate) struct Value<'a> {
    text: &'a str,
    document: &'a Document<'a>,
}

impl<'a> Document<'a> {
    /// What `read` makes of the root. It must start by cutting an object apart, which checks all of its text, so that
    /// only an error needs a pass of its own.
    pub fn read<T>(&'a self, read: impl Fn(Value<'a>) -> Parsed<T>) -> Parsed<T> {
        let unchecked = Value { text: self.text.trim_end_matches([' ', '\t', '\r', '\n']), document: self };
        if !self.text.starts_with('{') {
            return read(self.root()?);
        }
        let mut result = read(unchecked);
        if let Err(error) = &mut result
            && let Err(of_syntax) = self.root()
        {
            *error = of_syntax;
        }
        result
    }

    pub fn root(&'a self) -> Parsed<Value<'a>> {
        match serde_json::from_str::<&RawValue>(self.text) {
            Ok(raw) => Ok(Value { text: raw.get(), document: self }),
            Err(error) => Err(syntax_error(self.text, self.first_line, &error)),
        }
    }
}

pub(crate) fn syntax_error(text: &str, first_line: usize, error: &serde_json::Error) -> LineError {
    let lines_before = error.line().saturating_sub(1);
    let line = text.split('\n').nth(lines_before).unwrap_or_default();
    let rest = line.get(error.column().saturating_sub(1)..).unwrap_or_default();
    let cause = match ["NaN", "Infinity"].into_iter().find(|word| rest.starts_with(word)) {
        Some(word) => format!("`{word}` is not a finite number"),
        None if error.is_eof() => "the JSON ends too soon; is a bracket missing, or the file cut off?".into(),
        None => {
            let message = error.to_string();
            let cause = message.split(" at line ").next().unwrap_or_default();
            format!("invalid JSON: {cause}, at `{}`", shorten(rest))
        }
    };
    LineError::new(first_line + lines_before, cause)
}

impl<'a> Value<'a> {
    pub fn text(self) -> &'a str {
        self.text
    }

    pub fn is_list(self) -> bool {
        self.text.starts_with('[')
    }

    pub fn skips_unknown(self) -> bool {
        self.document.ignore_unknown
    }

    pub fn is_null(self) -> bool {
        self.text == "null"
    }

    pub fn error(self, cause: impl ToString) -> LineError {
        let offset = self.text.as_ptr().addr() - self.document.text.as_ptr().addr();
        let lines_before = memchr::memchr_iter(b'\n', &self.document.text.as_bytes()[..offset]).count();
        LineError::new(self.document.first_line + lines_before, cause)
    }

    /// An error that says what should have stood here.
    pub fn expected(self, what: &str) -> LineError {
        self.error(format!("expected {what}, but found `{}`", shorten(self.text)))
    }

    pub fn parse<T: Deserialize<'a>>(self, what: &str) -> Parsed<T> {
        serde_json::from_str(self.text).map_err(|_| self.expected(what))
    }

    pub fn number(self) -> Parsed<Decimal> {
        if !self.text.starts_with(|first: char| first == '-' || first.is_ascii_digit()) {
            return Err(self.expected("a number"));
        }
        self.text.parse().map_err(|cause| self.error(cause))
    }

    pub fn index(self) -> Parsed<usize> {
        let whole = self.number().ok().filter(|number| number.places() == 0);
        whole
            .and_then(|number| number.floor(0).try_into().ok())
            .ok_or_else(|| self.expected("an index, from 0"))
    }

    pub fn list<T>(self, what: &str, item: impl Fn(Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.parse::<Vec<&RawValue>>(what)?.into_iter().map(|raw| item(self.child(raw))).collect()
    }

    /// A list of exactly `N` items.
    pub fn tuple<T: Copy + Default, const N: usize>(
        self,
        what: &str,
        item: fn(Self) -> Parsed<T>,
    ) -> Parsed<[T; N]>
    where
        [&'a RawValue; N]: Deserialize<'a>,
    {
        let mut items = [T::default(); N];
        for (slot, raw) in items.iter_mut().zip(self.parse::<[&RawValue; N]>(what)?) {
            *slot = item(self.child(raw))?;
        }
        Ok(items)
    }

    /// A string that is one of `choices`.
    pub fn choice<T: Copy>(self, choices: &[(&str, T)]) -> Parsed<T> {
        let name: Option<String> = serde_json::from_str(self.text).ok();
        let chosen =
            choices.iter().find(|(known, _)| name.as_deref() == Some(known)).map(|&(_, value)| value);
        chosen.ok_or_else(|| {
            self.expected(&format!("one of {:?}", Vec::from_iter(choices.iter().map(|c| c.0))))
        })
    }

    pub fn object(self, what: &str) -> Parsed<Object<'a>> {
        Ok(Object { value: self, entries: self.parse::<Entries>(what)?.0 })
    }

    /// See [`Object::fields`].
    pub fn fields<const N: usize>(self, what: &str, names: [&str; N]) -> Parsed<[Option<Self>; N]> {
        self.object(what)?.fields(names)
    }

    /// Whether more than `depth` lists and objects are open at once, somewhere in it.
    pub fn is_deeper_than(self, depth: usize) -> bool {
        if memchr::memchr2_iter(b'[', b'{', self.text.as_bytes()).nth(depth).is_none() {
            return false;
        }
        let items: serde_json::Result<Vec<&RawValue>> = match self.text.as_bytes()[0] {
            b'[' => serde_json::from_str(self.text),
            b'{' => serde_json::from_str(self.text).map(|Entries(all)| all.iter().map(|it| it.1).collect()),
            _ => return false,
        };
        depth == 0
            || items.map_or(true, |all| all.iter().any(|raw| self.child(raw).is_deeper_than(depth - 1)))
    }

    fn child(self, raw: &'a RawValue) -> Self {
        Self { text: raw.get(), ..self }
    }
}

/// An object's entries, cut apart once.
pub(crate) struct Object<'a> {
    pub value: Value<'a>,
    entries: Vec<(Key<'a>, &'a RawValue)>,
}

impl<'a> Object<'a> {
    /// The values of an object's fields, in the order of `names`. A `null` counts as absent.
    pub fn fields<const N: usize>(&self, names: [&str; N]) -> Parsed<[Option<Value<'a>>; N]> {
        let mut values: [Option<Value>; N] = [None; N];
        for (Key(key), raw) in &self.entries {
            let value = self.value.child(raw);
            match names.iter().position(|&name| name == key) {
                Some(slot) if values[slot].is_some() => {
                    return Err(value.error(format!("`{key}` is given twice")));
                }
                Some(slot) => values[slot] = Some(value),
                None if self.value.document.ignore_unknown => {}
                None => {
                    let nearest = names.into_iter().min_by_key(|name| slips(key, name)).unwrap_or_default();
                    return Err(value.error(format!(
                        "unknown field `{}`; did you mean `{nearest}`? Pass --ignore-unknown to skip such fields",
                        shorten(key)
                    )));
                }
            }
        }
        Ok(values.map(|value| value.filter(|value| !value.is_null())))
    }

    /// Whether an object has one of these fields, if only as `null`.
    pub fn has_key(&self, names: &[&str]) -> bool {
        self.entries.iter().any(|(Key(key), _)| names.contains(&&**key))
    }

    /// The key of some field that holds a list or an object of lists, and is none of `names`.
    pub fn list_besides(&self, names: &[&str]) -> Option<String> {
        let has_list = |raw: &RawValue| raw.get().contains('[') && !raw.get().starts_with('"');
        self.entries
            .iter()
            .find(|(Key(key), raw)| has_list(raw) && !names.contains(&&**key))
            .map(|(Key(key), _)| shorten(key))
    }

    /// Refuses a number or a truth value, quoted or not, whose key is one slip from one of `names` that the object lacks.
    pub fn refuse_misspelt(&self, names: &[&str]) -> Parsed<()> {
        let entries = &self.entries;
        let is_lacking =
            |name: &&&str| entries.iter().all(|(Key(key), raw)| key != *name || raw.get() == "null");
        let is_plain = |text: &str| text.parse::<bool>().is_ok() || text.parse::<Decimal>().is_ok();
        for name in names.iter().filter(is_lacking) {
            let is_meant = |(Key(key), raw): &&(Key, &RawValue)| {
                // One slip leaves the first letter or the last.
                let keeps = |end: fn(&[u8]) -> Option<&u8>| {
                    end(key.as_bytes()).map(u8::to_ascii_lowercase).as_ref() == end(name.as_bytes())
                };
                key.len().abs_diff(name.len()) <= 1
                    && (keeps(<[u8]>::first) || keeps(<[u8]>::last))
                    && is_plain(raw.get().trim_matches('"'))
                    && slips(key, name) <= 1
            };
            if let Some((Key(key), raw)) = entries.iter().find(is_meant) {
                let cause = format!("`{}` is not read; did you mean `{name}`?", shorten(key));
                return Err(self.value.child(raw).error(cause));
            }
        }
        Ok(())
    }
}

/// The slips of typing that turn `name` into `key`. Capitals are none.
fn slips(key: &str, name: &str) -> usize {
    strsim::damerau_levenshtein(name, &shorten(key).to_lowercase())
}

/// The start of `text`, safe to show on one line.
pub(crate) fn shorten(text: &str) -> String {
    let mut start: String = text.chars().take(40).map(|c| if c.is_control() { ' ' } else { c }).collect();
    if text.chars().nth(40).is_some() {
        start.push('…');
    }
    start
}

#[derive(Deserialize)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

/// An object's entries in order, repeats included.
struct Entries<'a>(Vec<(Key<'a>, &'a RawValue)>);

impl<'de> Deserialize<'de> for Entries<'de> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Entries(Vec::new()))
    }
}

impl<'de> Visitor<'de> for Entries<'de> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some(entry) = map.next_entry()? {
            self.0.push(entry);
        }
        Ok(self)
    }
}
