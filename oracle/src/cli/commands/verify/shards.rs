//! How a cluster reports on a whole run. Each shard adds to its lines what only the reports need. A last run reads the
//! inputs again, and takes each case's result from the merged lines instead of judging it.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Lines};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use hanan_judge::{Change, Comparison, Shift};
use hanan_model::layered::{LayerIndex, Segment, Site};
use hanan_model::{Case, FaultKind, Kind, Point, Tree, Wire};
use serde::{Deserialize, Serialize};

use super::stored::{Number, decimal};
use crate::cli::console;
use crate::cli::inputs::Input;
use crate::inquiry::digest;
use crate::paths::Paths;
use crate::{
    AtDepth, Certification, Delays, Drawing, Finding, MethodResult, Scope, Status, Usage, Verdict,
    Verification,
};

/// It follows the line of `--json`, after a tab.
#[derive(Serialize, Deserialize)]
struct Rest {
    change: Change,
    shifts: Vec<(String, [Number; 3])>,
    /// For each result: whether it is given, whether it is legal, its tree and the best one.
    results: Vec<(bool, bool, [Option<Strokes>; 2])>,
}

/// A [`Drawing`].
#[derive(Serialize, Deserialize)]
enum Strokes {
    Plane(Vec<[(i64, i64); 2]>),
    Layered(Vec<[(i64, i64, LayerIndex); 2]>),
}

impl Strokes {
    fn of(drawing: &Drawing) -> Self {
        match drawing {
            Drawing::Plane(tree) => {
                Self::Plane(tree.lines().map(|Wire { a, b }| [a, b].map(|at| (at.x, at.y))).collect())
            }
            Drawing::Layered(segments) => Self::Layered(
                segments
                    .iter()
                    .map(|it| [it.a, it.b].map(|Site { at, layer }| (at.x, at.y, layer)))
                    .collect(),
            ),
        }
    }

    fn into_drawing(self) -> Drawing {
        let (point, site) = (|(x, y)| Point::new(x, y), |(x, y, layer)| Site::new(x, y, layer));
        match self {
            Self::Plane(lines) => Drawing::Plane(Tree::Wires(
                lines.into_iter().map(|[a, b]| Wire { a: point(a), b: point(b) }).collect(),
            )),
            Self::Layered(lines) => {
                Drawing::Layered(lines.into_iter().map(|[a, b]| Segment::new(site(a), site(b))).collect())
            }
        }
    }
}

#[derive(Deserialize)]
struct Line {
    name: String,
    file: Option<String>,
    degree: usize,
    verdict: Verdict,
    status: Word,
    scope: Scope,
    lower: Option<Number>,
    upper: Option<Number>,
    confirmed_by: Vec<String>,
    certified: Option<bool>,
    message: Option<String>,
    results: Vec<Row>,
    faults: Vec<Fault>,
    digest: String,
}

#[derive(Deserialize)]
struct Row {
    method: String,
    length: Option<Number>,
    gap: Option<Number>,
    is_optimal: bool,
    seconds: Number,
    status: Option<Word>,
    skipped: Option<String>,
    depth: Option<Number>,
    vias: Option<usize>,
    wire: Option<Number>,
    #[serde(default)]
    wire_by_layer: Vec<Number>,
    max_stretch: Option<Number>,
    delays: Option<Vec<Box<serde_json::value::RawValue>>>,
    at_depth: Option<Bounds>,
    at_delay: Option<Bounds>,
}

#[derive(Deserialize)]
struct Bounds {
    status: Word,
    scope: Scope,
    lower: Option<Number>,
    upper: Option<Number>,
}

#[derive(Deserialize)]
struct Fault {
    kind: String,
    method: Option<String>,
    message: String,
    at: Option<[Number; 2]>,
}

#[derive(Deserialize)]
struct Word(#[serde(with = "StatusName")] Status);

#[derive(Deserialize)]
#[serde(remote = "Status", rename_all = "kebab-case")]
enum StatusName {
    Optimal,
    Bounded,
    Heuristic,
    Infeasible,
    Failed,
}

/// A case's line in a shard.
pub fn line(verification: &Verification, comparison: &Comparison) -> io::Result<Vec<u8>> {
    let result = |own: &MethodResult| {
        (own.is_given, own.is_legal, [&own.tree, &own.best].map(|it| it.as_ref().map(Strokes::of)))
    };
    let shift = |shift: &Shift| (shift.name.clone(), [shift.before, shift.now, shift.margin].map(Number));
    let rest = Rest {
        change: comparison.change,
        shifts: comparison.shifts.iter().map(shift).collect(),
        results: verification.results.iter().map(result).collect(),
    };
    Ok([serde_json::to_vec(verification)?, b"\t".into(), console::json_line(&rest)?].concat())
}

/// The seconds that the shards took, and then their lines in the input's order.
pub struct Merged {
    pub time: Duration,
    lines: Mutex<Lines<BufReader<File>>>,
}

impl Merged {
    pub fn open(path: &Path) -> io::Result<Self> {
        let mut lines = BufReader::new(File::open(path)?).lines();
        let time = crate::cli::values::seconds(&lines.next().ok_or_else(misfit)??).map_err(|_| misfit())?;
        Ok(Self { time, lines: Mutex::new(lines) })
    }

    fn next_line(&self) -> io::Result<Option<String>> {
        self.lines.lock().unwrap_or_else(PoisonError::into_inner).next().transpose()
    }

    /// The next result, with its line of `--json`. It must be that of `input`, so one job takes them all.
    pub fn take(&self, input: &Input<Case<impl Kind>>) -> io::Result<(Vec<u8>, Verification, Comparison)> {
        let text = self.next_line()?.ok_or_else(misfit)?;
        let (json, rest) = text.rsplit_once('\t').ok_or_else(misfit)?;
        let (line, rest): (Line, Rest) = (serde_json::from_str(json)?, serde_json::from_str(rest)?);
        if line.name != input.case.name || line.digest != digest(&input.case) {
            return Err(misfit());
        }
        let verification = Verification {
            name: line.name,
            file: line.file,
            degree: line.degree,
            verdict: line.verdict,
            status: line.status.0,
            scope: line.scope,
            keeps_capacity: input.case.net.keeps_capacity(),
            lower: decimal(line.lower),
            upper: decimal(line.upper),
            confirmed_by: line.confirmed_by,
            certification: line.certified.map(|certified| Certification { certified, certified_lower: None }),
            message: line.message,
            results: line.results.into_iter().zip(rest.results).map(result).collect(),
            faults: line.faults.into_iter().map(finding).collect::<Option<_>>().ok_or_else(misfit)?,
            digest: line.digest,
            // No report has these.
            trees: None,
            grid: None,
            error_bound: None,
            warnings: Vec::new(),
            meta: None,
        };
        let shift = |(name, [before, now, margin]): (_, [Number; 3])| Shift {
            name,
            before: before.0,
            now: now.0,
            margin: margin.0,
        };
        let comparison =
            Comparison { change: rest.change, shifts: rest.shifts.into_iter().map(shift).collect() };
        Ok((format!("{json}\n").into(), verification, comparison))
    }

    pub fn finish(&self) -> io::Result<()> {
        self.next_line()?.map_or(Ok(()), |_| Err(misfit()))
    }
}

fn misfit() -> io::Error {
    io::Error::other("the shards are not those of this input; has it changed during the run?")
}

fn result((row, (is_given, is_legal, trees)): (Row, (bool, bool, [Option<Strokes>; 2]))) -> MethodResult {
    let [tree, best] = trees.map(|strokes| strokes.map(Strokes::into_drawing));
    // serde_json may miss a double by its last bit.
    let double = |number: Number| number.0.to_string().parse().unwrap_or_default();
    let usage = row.wire.map(|wire| {
        let mut usage = Usage::default();
        (usage.wire, usage.wire_by_layer) = (wire.0, row.wire_by_layer.iter().map(|wire| wire.0).collect());
        usage
    });
    let bounds = |Bounds { status, scope, lower, upper }| AtDepth {
        status: status.0,
        scope,
        lower: decimal(lower),
        upper: decimal(upper),
    };
    MethodResult {
        method: row.method,
        length: decimal(row.length),
        gap: row.gap.map(double),
        is_optimal: row.is_optimal,
        seconds: double(row.seconds),
        status: row.status.map(|word| word.0),
        skipped: row.skipped,
        depth: decimal(row.depth),
        vias: row.vias,
        usage,
        paths: row.max_stretch.map(|stretch| Paths { paths: Vec::new(), max_stretch: Some(double(stretch)) }),
        delays: row
            .delays
            .and_then(|all| all.iter().map(|raw| raw.get().parse().ok()).collect())
            .map(Delays::new),
        at_depth: row.at_depth.map(bounds),
        at_delay: row.at_delay.map(bounds),
        is_given,
        is_legal,
        tree,
        best,
        ..MethodResult::default()
    }
}

fn finding(fault: Fault) -> Option<Finding> {
    let &(_, kind) = FaultKind::NAMES.iter().find(|(name, _)| *name == fault.kind)?;
    let mut finding = Finding::fault(kind, fault.method.as_deref(), fault.message);
    finding.at = fault.at.map(|at| at.map(|number| number.0));
    Some(finding)
}
