//! Text for people. A terminal gets colour; a pipe gets plain text.

use std::collections::BTreeSet;
use std::fmt::Display;
use std::io::{self, Write};
use std::sync::{LazyLock, Mutex, PoisonError};

use anstyle::{AnsiColor, Style};
use serde::Serialize;

use crate::{Finding, Verdict};

pub const BOLD: Style = Style::new().bold();
pub const DIM: Style = Style::new().dimmed();
pub const GOOD: Style = AnsiColor::Green.on_default().bold();
pub const BAD: Style = AnsiColor::Red.on_default().bold();
pub const DOUBTFUL: Style = AnsiColor::Yellow.on_default().bold();

/// One case's findings are cut to this many of each sort. `--json` has them all.
const MAX_FINDINGS: usize = 20;

/// Writes a line to stderr. If that is closed, there is nobody left to tell.
pub fn note(text: impl Display) {
    let _ = writeln!(anstream::stderr(), "{text}");
}

/// Like [`note`], unless this line has been written before.
pub fn note_once(line: String) {
    static WRITTEN: Mutex<BTreeSet<String>> = Mutex::new(BTreeSet::new());
    if WRITTEN.lock().unwrap_or_else(PoisonError::into_inner).insert(line.clone()) {
        note(line);
    }
}

/// One cause may spoil many nets, and is said once.
pub fn error(cause: &impl Display) {
    note_once(format!("{BAD}error:{BAD:#} {}", printable(&cause.to_string())));
}

/// Users' text must not move the cursor or start a line of its own.
pub fn printable(text: &str) -> String {
    if !text.contains(char::is_control) {
        return text.into();
    }
    let visible = |c: char| if c.is_control() { c.escape_default().collect() } else { c.to_string() };
    text.chars().map(visible).collect()
}

/// `1 case`, `2 cases`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

pub fn json_line(value: &impl Serialize) -> io::Result<Vec<u8>> {
    let mut line = Vec::with_capacity(512);
    serde_json::to_writer(&mut line, value)?;
    line.push(b'\n');
    Ok(line)
}

/// A style as it goes into a case's line. A design has millions of cases, and a style is slow to write and to strip again.
fn shown(style: Style) -> Style {
    static IS_PLAIN: LazyLock<bool> = LazyLock::new(|| {
        let choices =
            [anstream::AutoStream::choice(&io::stdout()), anstream::AutoStream::choice(&io::stderr())];
        choices == [anstream::ColorChoice::Never; 2]
    });
    if *IS_PLAIN { Style::new() } else { style }
}

/// The start of a case's line: its verdict, if it has one, and its name.
pub fn heading(verdict: impl Into<Option<Verdict>>, name: &str) -> String {
    static MARKS: LazyLock<[String; 5]> = LazyLock::new(|| {
        let styles = [(Verdict::Pass, GOOD), (Verdict::Fail, BAD), (Verdict::Undecided, DOUBTFUL)];
        let [pass, fail, undecided] =
            styles.map(|(verdict, style)| format!("{0}{verdict}{0:#} ", shown(style)));
        [pass, fail, undecided, shown(BOLD).to_string(), format!("{:#}", shown(BOLD))]
    });
    let [pass, fail, undecided, start, end] = &*MARKS;
    let mark = match verdict.into() {
        Some(Verdict::Pass) => pass,
        Some(Verdict::Fail) => fail,
        Some(Verdict::Undecided) => undecided,
        None => "",
    };
    let mut line = String::with_capacity(name.len() + 128);
    line.extend([mark, start, &printable(name), end]);
    line
}

/// An indented line for each finding.
pub fn findings(faults: &[Finding], warnings: &[Finding]) -> String {
    let mut text = String::new();
    for (findings, style) in [(faults, BAD), (warnings, DOUBTFUL)] {
        for Finding { kind, method, message, .. } in findings.iter().take(MAX_FINDINGS) {
            let whose =
                method.as_ref().map(|method| format!(" in {}", printable(method))).unwrap_or_default();
            text += &format!("  {style}{kind}{style:#}{whose}: {}\n", printable(message));
        }
        if findings.len() > MAX_FINDINGS {
            text += &format!("  and {} more; --json lists them all\n", findings.len() - MAX_FINDINGS);
        }
    }
    text
}

/// Text that a spreadsheet will not run as a formula. The reader of tables takes the apostrophe off again.
pub fn spreadsheet_text(text: &str) -> String {
    let needs_mark = text.starts_with(['=', '+', '-', '@', '\'', '\t', '\r']);
    format!("{}{text}", if needs_mark { "'" } else { "" })
}
