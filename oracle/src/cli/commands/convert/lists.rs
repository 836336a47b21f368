//! Formats that list the pins of many nets. They hold neither obstacles nor path limits.

use std::io;

use hanan_model::{Case, Net};

/// Text that a spreadsheet will not run as a formula. The reader of tables takes the apostrophe off again.
pub fn spreadsheet_text(text: &str) -> String {
    let needs_mark = text.starts_with(['=', '+', '-', '@', '\'', '\t', '\r']);
    format!("{}{text}", if needs_mark { "'" } else { "" })
}

fn require_plain(net: &Net, format: &str) -> io::Result<()> {
    if net.is_plain() {
        Ok(())
    } else {
        Err(io::Error::other(format!("{format} cannot hold obstacles or path limits; use jsonl")))
    }
}

/// Rows of `net,x,y`, with the source first.
pub fn csv(case: &Case) -> io::Result<String> {
    require_plain(&case.net, "csv")?;
    let mut name = spreadsheet_text(&case.name);
    if name.contains([',', '"', '#']) && !name.contains(['\n', '\r']) {
        name = format!("\"{}\"", name.replace('"', "\"\""));
    } else if name.contains(['\n', '\r']) {
        return Err(io::Error::other("a name in csv cannot hold a line break"));
    }
    let mut pins = case.net.pins().to_vec();
    pins[..=case.net.source()].rotate_right(1);
    Ok(pins
        .into_iter()
        .map(|pin| case.net.units().point(pin))
        .map(|[x, y]| format!("{name},{x},{y}\n"))
        .collect())
}

/// OpenROAD's net list. A name there is one word, so spaces become underscores.
pub fn nets(case: &Case) -> io::Result<String> {
    require_plain(&case.net, "nets")?;
    let mut text = format!("Net {} {}\n", case.name.replace(char::is_whitespace, "_"), case.net.source());
    for (index, &pin) in case.net.pins().iter().enumerate() {
        let [x, y] = case.net.units().point(pin);
        text += &format!("p{index} {x} {y}\n");
    }
    Ok(text + "\n")
}
