//! Nets past the lookup table and the plain recurrence, where the engines prune and branch and the heuristics cut
//! nets apart. No bound may pass a legal tree, of the net or of its mirror image.
#![no_main]

use std::time::Duration;

use hanan_fuzz::{Lattice, as_case, shown};
use hanan_model::{Blocks, Case, Net, Obstacle, Point, Polygon, Seams};
use hanan_oracle::{Judge, Method, Verdict};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

const TOO_SLOW: [&str; 3] = ["ilp", "branch-and-bound", "dreyfus-wagner"];
const MAX_DP_PINS: usize = 14;

fn net(bytes: &mut Unstructured) -> Result<Net> {
    let lattice = Lattice::choose_wide(bytes)?;
    let obstacles: Vec<_> =
        (0..*bytes.choose(&[0, 0, 1, 2, 4, 8])?).map(|_| lattice.obstacle(bytes)).collect::<Result<_>>()?;
    let seams = *bytes.choose(&[Seams::Open, Seams::Closed])?;
    let mut pins = vec![Point::new(0, 0)];
    while !bytes.is_empty() && pins.len() < 40 {
        let pin = lattice.point(bytes)?;
        // One buried pin would settle the case.
        let buries = |obstacle: &Obstacle| obstacle.blocks == Blocks::All && obstacle.contains(pin);
        pins.extend((!obstacles.iter().any(buries)).then_some(pin));
    }
    Ok(shown(Net::new(pins).unwrap().with_obstacles(obstacles).unwrap().with_seams(seams)))
}

/// The engines break ties by coordinate, so this net takes them another way.
fn mirrored(net: &Net) -> Net {
    let mirror = |point: Point| Point::new(-point.x, point.y);
    let obstacles = net.obstacles().iter().filter_map(|obstacle| {
        let outline = Polygon::new(obstacle.corners().map(mirror).collect());
        assert!(outline.is_ok() || !obstacle.bounds().has_area());
        Some(Obstacle::polygon(outline.ok()?).blocking(obstacle.blocks))
    });
    let pins = net.pins().iter().rev().copied().map(mirror).collect();
    Net::new(pins).unwrap().with_obstacles(obstacles.collect()).unwrap().with_seams(net.seams())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(net) = net(&mut Unstructured::new(bytes)) else { return };
    let is_quick = |method: &Method| {
        !TOO_SLOW.contains(&method.name()) && (method.name() != "dp" || net.pins().len() <= MAX_DP_PINS)
    };
    let mut judge = Judge::default();
    judge.time_limit = Some(Duration::from_secs(2));
    judge.methods =
        Method::all().iter().copied().filter(is_quick).filter(|method| method.name() != "exact").collect();
    let first = judge.verify(&Case::new("fuzzed", net.clone()));
    assert_ne!(first.verdict, Verdict::Fail, "{:?} on {}", first.faults, as_case(&net));

    let mut case = Case::new("mirrored", mirrored(&net));
    (case.expect.lower, case.expect.upper) = (first.lower, first.upper);
    case.expect.infeasible = first.lower.is_none().then_some(true);
    judge.methods = Vec::from_iter(Method::named("exact"));
    let second = judge.verify(&case);
    assert_ne!(second.verdict, Verdict::Fail, "{:?} on the mirror image of {}", second.faults, as_case(&net));
});
