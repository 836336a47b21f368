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
    let mut line = serde_json::to_vec(value)?;
    line.push(b'\n');
    Ok(line)
}

/// The start of a case's line: its verdict and its name.
pub fn heading(verdict: Verdict, name: &str) -> String {
    // A design has millions of cases, and a style is slow to write and to strip again.
    static MARKS: LazyLock<[String; 4]> = LazyLock::new(|| {
        let choices =
            [anstream::AutoStream::choice(&io::stdout()), anstream::AutoStream::choice(&io::stderr())];
        let shown = |style| if choices == [anstream::ColorChoice::Never; 2] { Style::new() } else { style };
        let (bold, styles) =
            (shown(BOLD), [(Verdict::Pass, GOOD), (Verdict::Fail, BAD), (Verdict::Undecided, DOUBTFUL)]);
        let [pass, fail, undecided] =
            styles.map(|(verdict, style)| format!("{0}{verdict}{0:#} {bold}", shown(style)));
        [pass, fail, undecided, format!("{bold:#}")]
    });
    let [pass, fail, undecided, end] = &*MARKS;
    let start = match verdict {
        Verdict::Pass => pass,
        Verdict::Fail => fail,
        Verdict::Undecided => undecided,
    };
    let mut line = String::with_capacity(name.len() + 96);
    line.extend([start, &printable(name), end].map(String::as_str));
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
