//! `oracle methods`.

use std::io::{self, Write};

use serde::Serialize;

use crate::cli::console;
use crate::cli::exit::Exit;
use crate::{Method, Promise};

#[derive(clap::Args)]
pub struct Args {
    /// Print one JSON object a line
    #[arg(long)]
    json: bool,
}

/// A line of `--json`.
#[derive(Serialize)]
struct Line {
    name: &'static str,
    is_exact: bool,
    takes_obstacles: bool,
    takes_limits: bool,
    takes_delay: bool,
    takes_graphs: bool,
    takes_layers: bool,
    max_pins: Option<usize>,
    promises: Vec<String>,
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let mut stdout = io::stdout().lock();
    if !args.json {
        writeln!(
            stdout,
            "{:17} {:10} {:7} {:6} {:7} {:7} {:9} promises",
            "method", "obstacles", "limits", "delay", "graphs", "layers", "max pins"
        )?;
    }
    for line in Method::all().iter().map(Line::of) {
        stdout.write_all(&if args.json { console::json_line(&line)? } else { line.describe().into() })?;
    }
    Ok(Exit::Success)
}

impl Line {
    fn of(method: &Method) -> Self {
        Self {
            name: method.name(),
            is_exact: method.is_exact(),
            takes_obstacles: method.takes_obstacles(),
            takes_limits: method.takes_limits(),
            takes_delay: method.takes_delay(),
            takes_graphs: method.takes_graphs(),
            takes_layers: method.takes_layers(),
            max_pins: method.max_pins(),
            promises: method.promises().iter().map(Promise::to_string).collect(),
        }
    }

    fn describe(&self) -> String {
        let [obstacles, limits, delay, graphs, layers] =
            [self.takes_obstacles, self.takes_limits, self.takes_delay, self.takes_graphs, self.takes_layers]
                .map(|yes| if yes { "yes" } else { "no" });
        let pins = self.max_pins.map_or("any".into(), |pins| pins.to_string());
        let promises =
            if self.is_exact { "the optimum, or bounds on it".into() } else { self.promises.join("; ") };
        format!(
            "{:17} {obstacles:10} {limits:7} {delay:6} {graphs:7} {layers:7} {pins:9} {promises}",
            self.name
        )
        .trim_end()
        .to_owned()
            + "\n"
    }
}
