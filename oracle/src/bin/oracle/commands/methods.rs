//! `oracle methods`, and the flags that choose and tune a method.

use std::io::{self, Write};

use clap::builder::{PossibleValuesParser, TypedValueParser};
use hanan_model::Deadline;
use hanan_oracle::{Method, Promise, Settings};

use crate::exit::Exit;

/// Parses a method's name. The help lists the names, and a typo gets a suggestion.
pub fn parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::all().iter().map(Method::name))
        .try_map(|name| Method::named(&name).ok_or(name))
}

#[derive(clap::Args)]
pub struct Tuning {
    /// The dial of the methods that have one: higher is slower and shorter
    #[arg(long, value_name = "A", value_parser = clap::value_parser!(u32).range(1..))]
    accuracy: Option<u32>,
}

impl Tuning {
    pub fn settings(&self, deadline: Deadline) -> Settings {
        let mut settings = Settings::default();
        (settings.deadline, settings.accuracy) = (deadline, self.accuracy);
        settings
    }
}

pub fn run() -> io::Result<Exit> {
    let mut stdout = io::stdout().lock();
    writeln!(stdout, "{:17} {:10} {:7} {:9} promises", "method", "obstacles", "limits", "max pins")?;
    for method in Method::all() {
        let [obstacles, limits] =
            [method.takes_obstacles(), method.takes_limits()].map(|yes| if yes { "yes" } else { "no" });
        let pins = method.max_pins().map_or("any".into(), |pins| pins.to_string());
        let promises: Vec<String> = method.promises().iter().map(Promise::to_string).collect();
        let promises =
            if method.is_exact() { "the optimum, or bounds on it".into() } else { promises.join("; ") };
        let row = format!("{:17} {obstacles:10} {limits:7} {pins:9} {promises}", method.name());
        writeln!(stdout, "{}", row.trim_end())?;
    }
    Ok(Exit::Success)
}
