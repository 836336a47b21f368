//! The flags that choose and tune a method.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use hanan_model::{Deadline, Decimal};

use crate::cli::values::not_negative;
use crate::{Method, Scope, Settings};

/// Parses a method's name. The help lists the names, and a typo gets a suggestion.
pub fn method_parser() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(Method::all().iter().map(Method::name))
        .try_map(|name| Method::named(&name).ok_or(name))
}

#[derive(clap::Args)]
pub struct Tuning {
    /// The dial of the methods that have one: higher is slower and shorter
    #[arg(long, value_name = "A", value_parser = clap::value_parser!(u32).range(1..))]
    accuracy: Option<u32>,
    /// The weight that prim-dijkstra gives to paths, from 0 (least wire) to 1 (shortest paths) [default: 0.3]
    #[arg(long, value_parser = share)]
    alpha: Option<Decimal>,
    #[command(flatten)]
    search: SearchFlags,
}

/// The flags of the exact engines.
#[derive(clap::Args)]
pub struct SearchFlags {
    /// Under path limits, the trees that count: those on the Hanan grid, or all with whole coordinates [default: the
    /// grid for the optimum that is reported, and the plane for claims and --max-gap]
    #[arg(long, value_parser = scopes())]
    scope: Option<Scope>,
    /// Give bounds once a case's search needs this much memory: megabytes, or a size such as 512M or 2G
    /// [default: 4G]
    #[arg(long, value_name = "SIZE", value_parser = bytes)]
    memory_limit: Option<usize>,
}

fn share(text: &str) -> Result<Decimal, &'static str> {
    not_negative(text).ok().filter(|&share| share <= 1.into()).ok_or("write a number from 0 to 1")
}

pub fn scopes() -> impl TypedValueParser<Value = Scope> {
    PossibleValuesParser::new(["hanan-grid", "plane"])
        .map(|name| if name == "plane" { Scope::Plane } else { Scope::HananGrid })
}

/// All the trees of a graph count, as all do in the plane. But it has no grid.
pub fn scope_flag(scope: Scope) -> Option<&'static str> {
    (scope == Scope::HananGrid).then_some("--scope hanan-grid")
}

fn bytes(text: &str) -> Result<usize, &'static str> {
    let (number, unit) = text.split_at(text.trim_end_matches(char::is_alphabetic).len());
    let shift = match unit.to_ascii_lowercase().as_str() {
        "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "" | "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        "t" | "tb" | "tib" => Some(40),
        _ => None,
    };
    let size = not_negative(number.trim()).ok().zip(shift);
    let bytes = size.map(|(number, shift)| (number.to_f64() * 2_f64.powi(shift)) as usize);
    bytes.filter(|&bytes| bytes > 0).ok_or("write a number of megabytes, or a size such as 512M or 2G")
}

impl SearchFlags {
    pub fn settings(&self, deadline: Deadline) -> Settings {
        let mut settings = Settings::default();
        (settings.deadline, settings.scope) = (deadline, self.scope.unwrap_or(settings.scope));
        settings.memory_limit = self.memory_limit.unwrap_or(settings.memory_limit);
        settings
    }
}

impl Tuning {
    /// The flag that is given and has no meaning for a graph, if any.
    pub fn geometric_flag(&self) -> Option<&'static str> {
        self.search.scope.and_then(scope_flag)
    }

    pub fn scope_of_claims(&self) -> Scope {
        self.search.scope.unwrap_or(Scope::Plane)
    }

    pub fn settings(&self, deadline: Deadline) -> Settings {
        let mut settings = self.search.settings(deadline);
        (settings.accuracy, settings.alpha) = (self.accuracy, self.alpha);
        settings
    }
}
