//! The statements of LEF, and the blocks that hold them.

use super::super::library::Library;
use super::super::tokens::{Parsed, Tokens};

/// What can follow an `END` that leaves out its block's name.
const AFTER_END: &str = "; END MACRO PIN OBS LAYER VIA VIARULE SITE NONDEFAULTRULE VERSION PROPERTYDEFINITIONS \
    BEGINEXT UNITS SPACING ARRAY BUSBITCHARS DIVIDERCHAR NAMESCASESENSITIVE MANUFACTURINGGRID CLEARANCEMEASURE \
    USEMINSPACING MAXVIASTACK FIXEDMASK CLASS FOREIGN ORIGIN EEQ SIZE SYMMETRY DENSITY PROPERTY";
/// The statements that a `PROPERTY` must not swallow.
const AFTER_PROPERTY: &str = "END PORT PIN OBS ORIGIN SIZE MUSTJOIN WIDTH LAYER RECT TYPE DIRECTION";

impl Tokens {
    /// The keyword of the block's next statement, or `None` after its end.
    pub(super) fn statement_in(&mut self, block: &str) -> Parsed<Option<String>> {
        while self.take(";")? {}
        if self.take("END")? { self.end_of(block).map(|()| None) } else { self.keyword().map(Some) }
    }

    /// Reads the name after `END`, which may be left out.
    pub(super) fn end_of(&mut self, block: &str) -> Parsed<()> {
        if self.take(block)? {
            return Ok(());
        }
        let next = self.peek()?;
        let is_bare = next.is_empty() || AFTER_END.split(' ').any(|word| next.eq_ignore_ascii_case(word));
        if is_bare { Ok(()) } else { self.expect(block) }
    }

    /// Reads past a block that has no other inside it.
    pub(super) fn skip_flat_block(&mut self, block: &str) -> Parsed<()> {
        while !self.word()?.eq_ignore_ascii_case("END") {}
        self.end_of(block)
    }

    /// Reads the rest of `PROPERTYDEFINITIONS`.
    pub(super) fn define_properties(&mut self, library: &mut Library) -> Parsed<()> {
        loop {
            match self.keyword()?.as_str() {
                "END" => return self.end_of("PROPERTYDEFINITIONS"),
                owner @ ("LAYER" | "LIBRARY" | "MACRO" | "NONDEFAULTRULE" | "PIN" | "VIA" | "VIARULE") => {
                    library.properties.insert([owner.into(), self.keyword()?]);
                }
                _ => {}
            }
        }
    }

    /// The names, in capitals, and the values of a `PROPERTY` statement in a block of the kind `owner`.
    ///
    /// A name may spell a keyword, as `width` does. After the first pair, only its definition tells it from a lost `;`.
    pub(super) fn properties(&mut self, owner: &str, library: &Library) -> Parsed<Vec<(String, String)>> {
        let mut properties = Vec::new();
        while !self.take(";")? {
            let name = self.keyword()?;
            if !properties.is_empty()
                && AFTER_PROPERTY.split(' ').any(|word| word == name)
                && !library.properties.contains(&[owner.into(), name.clone()])
            {
                return Err(self.unended());
            }
            properties.push((name, if self.peek()? == ";" { String::new() } else { self.string()? }));
        }
        Ok(properties)
    }
}
