//! Formats that list the pins of many nets. They hold neither obstacles nor path limits.

use std::io;

use hanan_formats::SALT_PARAMETERS;
use hanan_model::{Amount, Case, Decimal, Net};

use crate::cli::console::spreadsheet_text;

fn require_plain(net: &Net, format: &str) -> io::Result<()> {
    if net.is_plain() {
        Ok(())
    } else {
        Err(io::Error::other(format!("{format} cannot hold obstacles, path limits or max_delay; use jsonl")))
    }
}

/// Rows of `net,x,y`, with the source first.
pub fn csv(case: &Case) -> io::Result<String> {
    require_plain(&case.net, "csv")?;
    if case.name.contains(['\n', '\r']) || case.name.trim() != case.name {
        return Err(io::Error::other("a name in csv cannot hold a line break, or a space at either end"));
    }
    let mut name = spreadsheet_text(&case.name);
    if name.contains([',', '"', '#']) {
        name = format!("\"{}\"", name.replace('"', "\"\""));
    }
    let mut pins = case.net.pins().to_vec();
    pins[..=case.net.source()].rotate_right(1);
    Ok(pins.into_iter().map(|pin| case.net.place(pin)).map(|[x, y]| format!("{name},{x},{y}\n")).collect())
}

/// OpenROAD's net list. A name there is one word, so spaces become underscores.
pub fn nets(case: &Case) -> io::Result<String> {
    require_plain(&case.net, "nets")?;
    let mut text = format!("Net {} {}\n", case.name.replace(char::is_whitespace, "_"), case.net.source());
    for (index, &pin) in case.net.pins().iter().enumerate() {
        let [x, y] = case.net.place(pin);
        text += &format!("p{index} {x} {y}\n");
    }
    Ok(text + "\n")
}

/// SALT's net list, with the source first. Its heading has the wire and the driver of all the nets, so the `first` sets them.
#[derive(Default)]
pub struct Salt {
    first: Option<Option<[Decimal; 3]>>,
    count: usize,
}

impl Salt {
    pub fn net(&mut self, Case { name, net, .. }: &Case) -> io::Result<String> {
        require_plain(net, "salt")?;
        let (own, mut text) = (net.rc().map(|rc| [rc.resistance, rc.capacitance, rc.driver]), String::new());
        let number = |value: Decimal| Amount::from(value).scientific();
        if self.first.is_some_and(|first| first != own) {
            return Err(io::Error::other(
                "salt has one wire and one driver for all its nets, and this net's differ",
            ));
        } else if let (None, Some(values)) = (self.first.replace(own), own) {
            let line = |((name, unit), value)| format!("{name} : {} {unit}\n", number(value));
            text += &format!(
                "PARAMETERS\n\n{}\nNETS\n\n",
                String::from_iter(SALT_PARAMETERS.into_iter().zip(values).map(line))
            );
        }
        let (name, pins) = (name.replace(char::is_whitespace, "_"), net.pins().len());
        text += &format!("Net {} {name} {pins}{}\n", self.count, if own.is_some() { " -cap" } else { "" });
        self.count += 1;
        let order = [net.source()].into_iter().chain((0..pins).filter(|&pin| pin != net.source()));
        for (index, pin) in order.enumerate() {
            let [x, y] = net.place(net.pins()[pin]);
            let load = net.rc().map(|rc| format!(" {}", number(rc.loads[pin]))).unwrap_or_default();
            text += &format!("{index} {x} {y}{load}\n");
        }
        Ok(text + "\n")
    }
}
