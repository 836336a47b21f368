//! The experiment of Shen, Chu and Li, "Efficient Rectilinear Steiner Tree Construction with Rectilinear
//! Blockages", section 6: `cargo run --release --example blockages`.
//!
//! Their five designs are not public. Each is stood in for by random nets with its mix of degrees, among
//! its number of random blockages.

mod clock;

use std::error::Error;
use std::ops::RangeInclusive;

use hanan_model::{Coord, Net, Obstacle, Point, Rect};
use hanan_oracle::{Method, Settings};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

const SIDE: Coord = 1_000_000;
const NETS_IN_A_BAND: usize = 20;
/// The first is the baseline.
const METHODS: [&str; 4] = ["sequential", "spanning-graph", "maze", "refined"];
/// The paper gives its last band no end.
const BANDS: [RangeInclusive<usize>; 5] = [2..=2, 3..=10, 11..=50, 51..=100, 101..=200];
/// Its Table 1: the blockages, and the percentage of nets in each band.
const DESIGNS: [(usize, [f64; 5]); 5] = [
    (145, [52.2, 42.9, 4.5, 0.34, 0.06]),
    (37, [63.4, 32.8, 3.2, 0.47, 0.13]),
    (136, [57.4, 21.2, 17.6, 3.5, 0.3]),
    (539, [71.4, 16.3, 10.1, 2.01, 0.2]),
    (487, [76.1, 16.8, 6.7, 0.36, 0.03]),
];

/// The length and the seconds of each method.
type Totals = [[f64; 2]; METHODS.len()];

fn main() -> Result<(), Box<dyn Error>> {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    // For each band and last for whole designs, the mean ratio to the baseline.
    let mut ratios = [Totals::default(); BANDS.len() + 1];
    for (count, shares) in DESIGNS {
        let blockages = blockages(count, &mut rng);
        let mut totals = [Totals::default(); BANDS.len() + 1];
        for (band, pins) in BANDS.iter().enumerate() {
            for _ in 0..NETS_IN_A_BAND {
                let net = net(rng.random_range(pins.clone()), &blockages, &mut rng)?;
                for (method, name) in METHODS.into_iter().enumerate() {
                    for (field, value) in measure(name, &net)?.into_iter().enumerate() {
                        totals[band][method][field] += value;
                        totals[BANDS.len()][method][field] += value * shares[band];
                    }
                }
            }
        }
        for (ratios, totals) in ratios.iter_mut().zip(totals) {
            for (ratio, total) in ratios.iter_mut().zip(totals) {
                (0..2)
                    .for_each(|field| ratio[field] += total[field] / totals[0][field] / DESIGNS.len() as f64);
            }
        }
    }
    println!("Wire saved over {}, and time as a multiple of its time\n", METHODS[0]);
    println!("| pins | {} |", METHODS[1..].join(" | "));
    let names = BANDS.iter().map(|pins| format!("{} to {}", pins.start(), pins.end()));
    for (name, ratios) in names.chain(["whole designs".into()]).zip(ratios) {
        let cells = ratios.map(|[length, time]| format!("{:.1}%, {time:.1}", 100.0 * (1.0 - length)));
        println!("| {name} | {} |", cells[1..].join(" | "));
    }
    Ok(())
}

fn measure(method: &str, net: &Net) -> Result<[f64; 2], Box<dyn Error>> {
    let method = Method::named(method).ok_or("no such method")?;
    let (outcome, seconds) = clock::timed(|| method.solve(net, &Settings::default()));
    Ok([outcome?.length().ok_or("no tree")? as f64, seconds])
}

/// They do not overlap, and cover about a third of the chip.
fn blockages(count: usize, rng: &mut impl Rng) -> Vec<Rect> {
    let (reach, mut rects) = (4 * SIDE / (3 * count.isqrt() as Coord), Vec::<Rect>::new());
    while rects.len() < count {
        let rect = box_anywhere([(); 2].map(|()| rng.random_range(1..=reach)), rng);
        rects.extend(rects.iter().all(|other| !other.interior_meets(rect)).then_some(rect));
    }
    rects
}

fn box_anywhere([width, height]: [Coord; 2], rng: &mut impl Rng) -> Rect {
    let min = Point::new(rng.random_range(0..=SIDE - width), rng.random_range(0..=SIDE - height));
    Rect::new(min, Point::new(min.x + width, min.y + height))
}

/// The pins lie in a square whose area grows with their number, and move out of blockages by the paper's rule.
fn net(pins: usize, blockages: &[Rect], rng: &mut impl Rng) -> Result<Net, Box<dyn Error>> {
    let Rect { min, max, .. } = box_anywhere([SIDE / 15 * pins.isqrt() as Coord; 2], rng);
    let place = |pin| {
        let point = Point::new(rng.random_range(min.x..=max.x), rng.random_range(min.y..=max.y));
        match blockages.iter().find(|rect| rect.interior_meets(Rect::new(point, point))) {
            Some(rect) if pin == 0 => Point::new(rect.min.x, rect.max.y),
            Some(rect) => Point::new(rect.max.x, rect.min.y),
            None => point,
        }
    };
    let obstacles = blockages.iter().copied().map(Obstacle::rect).collect();
    Ok(Net::new((0..pins).map(place).collect())?.with_obstacles(obstacles)?)
}
