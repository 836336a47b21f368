//! `oracle improve`.

use std::io::{self, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use hanan_formats::TreeSource;
use hanan_model::{AnyCase, Case, Deadline, Decimal, LayeredNet};
use rustc_hash::FxHashSet;
use serde::Serialize;

use crate::cli::console::{self, count};
use crate::cli::contenders::global_routes::{survey, warn_of_leftovers};
use crate::cli::contenders::open_file;
use crate::cli::exit::Exit;
use crate::cli::files::{self, AtomicFile};
use crate::cli::inputs::Inputs;
use crate::cli::run::interrupt_flag;
use crate::cli::summary::{cost_sentence, score_sentences};
use crate::cli::values::seconds;
use crate::design::{Improver, Pass, Totals};
use crate::{Method, Settings};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    inputs: Inputs,
    /// The routes to improve: those of ISPD 2008, 2024 or 2025, or OpenROAD's segments
    #[arg(long, value_name = "FILE")]
    trees: PathBuf,
    /// Write the better routes here, in the same format; gzipped if the name ends in .gz
    #[arg(long, value_name = "FILE")]
    out: PathBuf,
    /// Under ISPD 2024, where every use of an edge costs something, take only the routes that do not raise the score
    #[arg(long)]
    keep_score: bool,
    /// Stop each search for a net's route after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds, default_value = "30")]
    time_limit: Duration,
    /// Nets to work on at once; it does not change the routes [default: the number of cores]
    #[arg(long, short, value_name = "N")]
    jobs: Option<NonZeroUsize>,
    /// Print the result as one JSON object
    #[arg(long)]
    json: bool,
}

/// A routing, before or after.
#[derive(Serialize)]
struct Figures {
    cost: Decimal,
    wire_cost: Decimal,
    via_cost: Decimal,
    overflow: Option<Decimal>,
    overflow_cost: Option<f64>,
    #[serde(skip)]
    sentences: Vec<String>,
}

#[derive(Serialize)]
struct Outcome {
    before: Figures,
    after: Figures,
    passes: usize,
    /// Routes, and not nets: one net may gain in several passes.
    replaced: usize,
    mended: usize,
    faulty: usize,
    unproved: usize,
    is_interrupted: bool,
}

impl Figures {
    fn of(totals: &Totals) -> Self {
        let ([wire_cost, via_cost], score) = (totals.costs(), totals.score());
        let (overflow, overflow_cost) =
            (score.overflow.map(|it| it.total), score.overflow.and_then(|it| it.cost));
        let sentences = [vec![cost_sentence(totals)], score_sentences(score)].concat();
        Self { cost: totals.cost(), wire_cost, via_cost, overflow, overflow_cost, sentences }
    }
}

fn nets(inputs: &Inputs) -> impl Iterator<Item = io::Result<(usize, Case<LayeredNet>)>> + Send + use<> {
    inputs.stream().map(|input| match input.map_err(io::Error::other).map(|it| (it.index, it.case))? {
        (index, AnyCase::Layered(case)) if case.net.berth().is_some() => Ok((index, case)),
        _ => Err(io::Error::other("the design has changed during the run")),
    })
}

pub fn run(args: &Args) -> io::Result<Exit> {
    let (inputs, start) = (&args.inputs, Instant::now());
    files::keep_apart([&args.out], inputs.named().chain([&args.trees]))?;
    let mut out = AtomicFile::create(&args.out)?;
    let TreeSource::Routes(routes) = open_file(&args.trees)? else {
        return Err(io::Error::other(format!(
            "{}: improve takes global routes, and these are not",
            args.trees.display()
        )));
    };
    inputs.read_in_cells(true);
    // Of two nets that claim one route, the later has none.
    let (mut slots, mut taken) = (Vec::new(), FxHashSet::default());
    let totals =
        survey(&routes, inputs, |_, slot| slots.push(slot.filter(|&slot| taken.insert(slot as u32))))?;
    warn_of_leftovers(&routes)?;
    drop(taken);

    let (before, deadline) = (Figures::of(&totals), Deadline::never().cancelled_by(interrupt_flag()));
    let settings = Settings { deadline: deadline.clone(), ..Settings::default() };
    let mut improver =
        Improver::new(routes, totals.into_demand(), slots.into_iter(), settings, args.time_limit);
    improver.keeps_score = args.keep_score;
    let pool = rayon::ThreadPoolBuilder::new().num_threads(args.jobs.map_or(0, usize::from));
    let pool = pool.stack_size(Method::STACK_BYTES).build().map_err(io::Error::other)?;
    let mut passes = Vec::<Pass>::new();
    while passes.last().is_none_or(|last| last.gained + last.mended > 0) && !deadline.has_passed() {
        let pass = pool.install(|| improver.pass(nets(inputs)))?;
        passes.push(pass);
        let (replaced, seconds) = (count(pass.gained + pass.mended, "route"), start.elapsed().as_secs_f64());
        console::note(format_args!("pass {}: {replaced} replaced, after {seconds:.1} s", passes.len()));
    }
    if !deadline.has_passed() {
        inputs.check_found(0)?;
    }

    let after = Figures::of(&recount(&improver, inputs)?);
    improver
        .routes()
        .write(&mut out, args.out.extension().is_some_and(|it| it.eq_ignore_ascii_case("gz")))?;
    out.commit()?;
    let score = |it: &Figures| it.overflow_cost.map(|overflow| overflow + it.cost.to_f64());
    if score(&after) > score(&before) && !args.keep_score {
        console::note(
            "note: the score has risen, since it also counts edges that are only nearly full; --keep-score prevents that",
        );
    }
    let Pass { faulty, unproved, .. } = passes.last().copied().unwrap_or_default();
    let (replaced, mended) =
        passes.iter().fold((0, 0), |sum, it| (sum.0 + it.gained + it.mended, sum.1 + it.mended));
    let is_interrupted = deadline.has_passed();
    let outcome =
        Outcome { before, after, passes: passes.len(), replaced, mended, faulty, unproved, is_interrupted };
    io::stdout().write_all(&if args.json { console::json_line(&outcome)? } else { outcome.text().into() })?;
    Ok(match (faulty, unproved, is_interrupted) {
        (0, 0, false) => Exit::Success,
        (0, ..) => Exit::Undecided,
        _ => Exit::Fault,
    })
}

/// Adds up the routes afresh, as they will be written.
fn recount(improver: &Improver, inputs: &Inputs) -> io::Result<Totals> {
    let mut all = None;
    for net in nets(&inputs.unselected()) {
        let (index, Case { net, .. }) = net?;
        let spans = improver.route(index, &net)?.spans;
        all = all.or_else(|| Totals::for_design_of(&net));
        all.iter_mut().for_each(|totals| totals.add(&net, &spans));
    }
    let mut totals = all.ok_or_else(|| io::Error::other("the design has changed during the run"))?;
    totals.add_leftovers(improver.routes()).map_err(io::Error::other)?;
    Ok(totals)
}

impl Outcome {
    fn text(&self) -> String {
        let [before, after] = [&self.before, &self.after].map(|it| it.sentences.join("\n        "));
        let [old, new] = [&self.before, &self.after].map(|it| it.cost.to_f64());
        let gain = if old > 0.0 { 100.0 * (old - new) / old } else { 0.0 };
        let mut text = format!(
            "before: {before}\nafter:  {after}\ngain {gain:.3}%, from {}\n",
            count(self.replaced, "new route")
        );
        for (nets, what) in [
            (self.mended, "had a faulty or missing route, and now a legal one"),
            (self.faulty, "kept a faulty or missing route, since none was found that adds no overflow"),
            (self.unproved, "may still gain, with a longer --time-limit"),
        ] {
            text.extend((nets > 0).then(|| format!("{} {what}\n", count(nets, "net"))));
        }
        text + if self.is_interrupted { "interrupted: more nets may gain\n" } else { "" }
    }
}
