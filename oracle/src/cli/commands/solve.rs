//! `oracle solve`.

use std::fmt::Write;
use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use hanan_checker::LegalTree;
use hanan_checker::layered::Usage;
use hanan_formats::{Json, ReadError};
use hanan_model::layered::WrittenSegment;
use hanan_model::{Amount, AnyCase, Case, Deadline, Decimal, Goal, Kind, Net, VertexName, View};
use serde::Serialize;

use crate::cli::certificates::{self, CertificateArgs};
use crate::cli::console;
use crate::cli::exit::Exit;
use crate::cli::files;
use crate::cli::inputs::{Input, by_kind};
use crate::cli::method_flags::{Tuning, method_parser};
use crate::cli::npz::Npz;
use crate::cli::run::{Done, Run, RunArgs};
use crate::cli::sheet::{MAX_PANELS, Sheet};
use crate::cli::solution::{Notes, describe_delay, describe_delays, describe_paths, describe_usage, exit_of};
use crate::inquiry::seconds;
use crate::labels::{Labels, Rows};
use crate::paths::Paths;
use crate::svg::{self, Panel};
use crate::{
    Certification, Delays, Front, Legal, Lengths, Method, MethodError, Outcome, Scope, Solvable, Status,
    TreeFields,
};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    run: RunArgs,
    /// How to build the trees; `oracle methods` describes them
    #[arg(long, short, value_name = "M", default_value = "exact", value_parser = method_parser())]
    method: Method,
    #[command(flatten)]
    tuning: Tuning,
    /// Find the fastest tree on the Hanan grid, and the shortest such, in place of the shortest
    #[arg(long, value_name = "WHAT", conflicts_with = "certificate")]
    minimize: Option<Minimize>,
    /// Draw the trees into this file
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    /// Add each tree's pins, Steiner points, nodes and edges to its line
    #[arg(long, requires = "json")]
    topology: bool,
    /// Write those, and the lengths, into this file as NumPy arrays
    #[arg(long, value_name = "FILE")]
    npz: Option<PathBuf>,
    #[command(flatten)]
    certificates: CertificateArgs,
}

#[derive(Clone, Copy, clap::ValueEnum, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Minimize {
    /// The greatest Elmore delay
    MaxDelay,
    /// The mean Elmore delay of the sinks
    MeanDelay,
}

/// What a search for the fastest tree has shown.
#[derive(Serialize)]
struct Minimized {
    minimized: Minimize,
    /// A proved lower bound on that delay.
    lower_delay: Option<Amount>,
}

/// A line of `--json`.
#[derive(Serialize)]
struct Solution<'a> {
    name: &'a str,
    method: &'static str,
    status: Status,
    scope: Scope,
    length: Option<Decimal>,
    lower: Option<Decimal>,
    #[serde(flatten)]
    tree: Option<TreeField>,
    #[serde(skip_serializing_if = "Option::is_none")]
    vias: Option<usize>,
    #[serde(flatten)]
    usage: Option<Usage>,
    seconds: f64,
    #[serde(flatten)]
    certification: Option<Certification>,
    #[serde(flatten)]
    paths: Option<Paths>,
    #[serde(flatten)]
    delays: Option<Delays>,
    #[serde(flatten)]
    minimized: Option<Minimized>,
    #[serde(flatten)]
    labels: Option<Labels<'a>>,
    #[serde(flatten)]
    notes: Notes<'a>,
}

/// It is `null` where there is no tree.
#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum TreeField {
    Edges(Option<Vec<[VertexName; 2]>>),
    Segments(Option<Json<Vec<WrittenSegment>>>),
    #[serde(untagged)]
    Plane(TreeFields),
}

/// The methods that look small nets up take about a millisecond at most for so many pins.
const QUICK_PINS: usize = 40;
const NO_TOPOLOGY: TreeField = TreeField::Plane(TreeFields::Topology { nodes: None, edges: None });

pub fn run(args: &Args) -> io::Result<Exit> {
    let sheet = Sheet::create(args.svg.as_ref(), args.run.inputs.named(), MAX_PANELS)?;
    files::keep_apart(args.npz.iter().chain(&args.svg), args.run.inputs.named())?;
    let mut npz = args.npz.as_deref().map(Npz::create).transpose()?;
    let mut run = Run::new(&args.run);
    let certificates = args.certificates.open(&args.tuning.settings(Deadline::never()))?;
    if certificates.is_none() {
        let lengths = Lengths::by(args.method);
        // A search for delay is slow, and a local search uses all the time that it is given.
        let is_brief = lengths.looks_up(1) && args.minimize.is_none() && args.run.time_limit.is_none();
        run.is_quick = Box::new(move |pins| lengths.looks_up(pins) || is_brief && pins <= QUICK_PINS);
    }
    let time_limit = args.run.time_limit.unwrap_or(Duration::MAX);
    // The proof gets the other half, and whatever the search leaves.
    let search_time = if certificates.is_some() { time_limit / 2 } else { time_limit };
    let solve = |input: Input<AnyCase>| {
        by_kind!(input, |Input { case, .. }| {
            let deadline = run.deadline().within(time_limit);
            let mut settings = args.tuning.settings(deadline.within(search_time));
            settings.use_all_time = args.run.time_limit.is_some();
            (settings.progress, settings.helpers) = (run.settings_progress(&case), run.helpers.clone());
            let start = Instant::now();
            let fastest = case.net.as_net().zip(args.minimize).map(|(net, what)| {
                let goal = if let Minimize::MaxDelay = what { Goal::Fastest } else { Goal::FastestOnAverage };
                (net, what, args.method.front(net, goal, &settings))
            });
            let result = match &fastest {
                Some((.., Err(error))) => Err(error.clone()),
                Some(_) => Ok(Outcome::Undecided { lower: 0 }),
                None => case.net.solve_by(args.method, &settings),
            };
            if let (Err(MethodError::Unsupported(_)), method) = (&result, args.method) {
                args.run.inputs.check_fit(method.name(), method.takes_limits(), method.takes_obstacles())?;
            }
            let mut solution =
                Solution::new(&case, args.method, settings.scope_for(&case.net), &result, start.elapsed());
            let fastest = fastest
                .as_ref()
                .and_then(|(net, what, front)| solution.add_front(net, *what, front.as_ref().ok()));
            let mut exit = exit_of(result.as_ref().map(|_| solution.status));
            if let (Some(certificates), Ok(outcome)) = (&certificates, &result) {
                let made = certificates.make(&case, outcome.tree(), &deadline)?;
                exit = exit.max(solution.add_certification(made.map(|proven| proven.certification())));
            }
            let tree = result.as_ref().ok().and_then(Outcome::tree);
            let is_timed = case.net.as_net().is_some_and(|net| net.rc().is_some());
            if let Some(tree) = tree.filter(|_| {
                args.run.json || case.net.has_limits() || is_timed || case.net.as_layered().is_some()
            }) {
                solution.add_tree(&case.net, tree);
            }
            let caption = || format!("{}: {}", case.name, solution.headline());
            let drawing = || tree.and_then(Legal::drawing).or_else(|| fastest?.drawing());
            let panel = sheet.has_room().then(|| Panel::of(&caption(), &case.net, drawing().as_ref()));
            let tree = tree.and_then(Legal::in_plane).or(fastest);
            let mut rows = Rows::default();
            if let Some(net) = case.net.as_net().filter(|_| args.topology || args.npz.is_some()) {
                let labels = Labels::new(net, tree)
                    .map_err(|cause| io::Error::other(format!("{}: {cause}", case.name)))?;
                if args.npz.is_some() {
                    labels.add_to(&mut rows, &case.name, solution.status, solution.length, solution.lower);
                }
                solution.labels = args.topology.then_some(labels);
                // The labels have the nodes and the edges.
                solution.tree.take_if(|own| {
                    args.topology && matches!(own, TreeField::Plane(TreeFields::Topology { .. }))
                });
            }
            let output =
                if args.run.json { console::json_line(&solution)? } else { solution.describe().into() };
            Ok(Done { output, exit, detail: (panel, rows) })
        })
    };
    let mut panels = Vec::new();
    let take = |input: Input<AnyCase>| args.take(input);
    let exit = run.for_each_taken(take, solve, |(panel, rows)| {
        sheet.add(&mut panels, panel);
        npz.as_mut().map_or(Ok(()), |npz| npz.add(&rows))
    })?;
    match npz {
        Some(npz) if run.is_complete(exit) => npz.finish()?,
        Some(_) => console::note("note: the arrays were not written, since some nets would be missing"),
        None => {}
    }
    sheet.finish(&panels, svg::sheet, run.is_complete(exit)).map(|()| exit)
}

impl Args {
    /// Refuses a case of a kind for which some flag has no meaning.
    fn take(&self, input: Input<AnyCase>) -> Result<Input<AnyCase>, ReadError> {
        let labels = self.topology.then_some("--topology").or(self.npz.as_ref().map(|_| "--npz"));
        let geometric = self.tuning.geometric_flag().or(self.certificates.geometric_flag());
        input.timed(self.minimize.map(|_| "--minimize"))?;
        input.unless_max_delay(self.certificates.flag())?;
        input.unless_graph(self.svg.as_ref().map(|_| "--svg").or(geometric))?;
        input.unless(labels)?;
        Ok(input)
    }
}

impl<'a> Solution<'a> {
    fn new<K: Solvable>(
        case: &'a Case<K>,
        method: Method,
        scope: Scope,
        result: &Result<Outcome<K::Tree>, MethodError>,
        time: Duration,
    ) -> Self {
        let (units, outcome) = (case.net.units(), result.as_ref().ok());
        let tree = outcome.and_then(Outcome::tree);
        let message = match result {
            Ok(Outcome::Infeasible { reason }) => Some(reason.clone()),
            Ok(Outcome::Undecided { .. }) => Some("no legal tree was found".into()),
            Ok(_) => None,
            Err(error) => Some(error.to_string()),
        };
        Self {
            name: &case.name,
            method: method.name(),
            status: outcome.map_or(Status::Failed, Outcome::status),
            scope,
            length: tree.map(|tree| units.decimal(tree.length())),
            lower: outcome.and_then(Outcome::lower).map(|lower| units.decimal(lower)),
            tree: Some(match case.net.view() {
                View::Net(net) if net.max_delay().is_some() => NO_TOPOLOGY,
                View::Net(_) => TreeField::Plane(TreeFields::Drawn { wires: None }),
                View::Graph(_) => TreeField::Edges(None),
                View::Layered(_) => TreeField::Segments(None),
            }),
            vias: None,
            usage: None,
            seconds: seconds(time),
            certification: None,
            paths: None,
            delays: None,
            minimized: None,
            labels: None,
            notes: Notes::new(case, message),
        }
    }

    /// Apart, because plain text seldom shows these, and they cost as much as a small tree.
    fn add_tree(&mut self, net: &impl Kind, tree: &impl Legal) {
        self.delays = tree.delays_in(net);
        if let Some((net, tree)) = net.as_net().zip(tree.in_plane()) {
            self.tree = Some(TreeField::Plane(TreeFields::of(net, tree)));
            self.paths = Some(Paths::of(net, tree));
        } else if let Some(tree) = tree.in_graph() {
            self.tree = Some(TreeField::Edges(Some(tree.edges().to_vec())));
        } else if let Some((net, tree)) = net.as_layered().zip(tree.on_layers()) {
            let usage = Usage::of(net, tree.segments());
            self.tree = Some(TreeField::Segments(Some(Json(net.written(tree.segments())))));
            (self.vias, self.usage) = (Some(usage.vias()), Some(usage));
        }
    }

    /// Takes the search for the fastest tree in place of that for the shortest, and gives its tree.
    fn add_front<'f>(
        &mut self,
        net: &Net,
        minimized: Minimize,
        front: Option<&'f Front>,
    ) -> Option<&'f LegalTree> {
        (self.scope, self.lower, self.tree) = (Scope::HananGrid, None, Some(NO_TOPOLOGY));
        self.minimized =
            Some(Minimized { minimized, lower_delay: front.and_then(|front| front.least_delay(net)) });
        (self.status, self.notes.message) = (front?.status(), front?.message(net));
        let best = front?.best()?;
        self.add_tree(net, &best.tree);
        (self.length, self.paths) =
            (Some(best.cost.length.to_decimal()), Some(Paths::unsnapped(net, &best.tree)));
        Some(&best.tree)
    }

    /// An answer that is proved but not certified leaves a question open.
    fn add_certification(&mut self, made: Result<Certification, String>) -> Exit {
        let is_decided = matches!(self.status, Status::Optimal | Status::Infeasible);
        self.certification = Some(made.clone().unwrap_or_default());
        match made {
            Ok(proof) if is_decided && !proof.certified => Exit::Undecided,
            Ok(_) => Exit::Success,
            Err(cause) => {
                self.notes.message = Some(cause);
                Exit::Fault
            }
        }
    }

    fn headline(&self) -> String {
        let scope = if self.scope == Scope::HananGrid { " on the Hanan grid" } else { "" };
        let usage = self.usage.as_ref().map(describe_usage).unwrap_or_default();
        let least_delay = self.minimized.as_ref().and_then(|it| it.lower_delay.as_ref());
        match (self.status, self.length, self.lower) {
            (Status::Optimal, Some(length), None) => format!("length {length}{usage}, the fastest{scope}"),
            (Status::Bounded, Some(length), None) => {
                format!(
                    "length {length}{usage}, and no tree{scope} is faster than {}",
                    String::from_iter(least_delay.map(describe_delay))
                )
            }
            (Status::Optimal, Some(length), _) => format!("length {length}{usage}, optimal{scope}"),
            (Status::Bounded, Some(length), Some(lower)) => {
                format!("length {length}{usage}, and no tree{scope} is under {lower}")
            }
            (_, Some(length), _) => format!("length {length}{usage}, by {}", self.method),
            (status, None, _) => status.to_string(),
        }
    }

    fn describe(&self) -> String {
        let mut text = console::heading(None, self.name) + ": " + &self.headline();
        text += &certificates::describe(self.certification);
        if let Some(paths) = &self.paths {
            text += &format!("; {}", describe_paths(paths));
        }
        text.extend(self.delays.iter().map(describe_delays));
        _ = writeln!(text, "{}", self.notes);
        text
    }
}
