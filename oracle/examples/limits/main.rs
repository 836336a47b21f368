//! The figures on path limits in docs/benchmarks.md.
//!
//! ```text
//! cargo run --release --example limits -- tables|tune|heuristics|engines|plane
//! ```

#[path = "../clock/mod.rs"]
mod clock;
mod paper;

use std::time::Duration;

use hanan_model::{Deadline, Length, Net, Point};
use hanan_oracle::{Generator, Method, Outcome, Scope, Settings};
use hanan_solver::obstacles::shortest_distances;

fn main() {
    match std::env::args().nth(1).as_deref() {
        Some("tables") => paper::tables(),
        Some("tune") => paper::tune(),
        Some("heuristics") => heuristics(),
        Some("engines") => engines(),
        Some("plane") => plane(),
        _ => eprintln!("usage: limits tables|tune|heuristics|engines|plane"),
    }
}

/// Uniform nets in a square of side 1,000. Each path may be `percent` over its shortest possible one.
fn nets(count: usize, pins: usize, obstacles: usize, percent: Option<Length>) -> Vec<Net> {
    let mut generator = Generator::default();
    (generator.pins, generator.obstacles) = (pins..=pins, obstacles);
    generator.size = if pins > 100 { 100_000 } else { 1000 };
    let limited = |net: Net| {
        let shortest: Vec<Length> = shortest_distances(&net).ok()?.into_iter().collect::<Option<_>>()?;
        net.with_limits(shortest.iter().map(|least| Some(least + least * percent? / 100)).collect()).ok()
    };
    (0..).filter_map(|number| limited(generator.net(number).ok()?)).take(count).collect()
}

struct Run {
    outcome: Outcome,
    seconds: f64,
}

/// Empty if the method does not take the nets.
fn run_all(method: &str, nets: &[Net], scope: Scope) -> Vec<Run> {
    let method = Method::named(method).expect("it is built in");
    let run = |net| {
        let mut settings = Settings::default();
        (settings.deadline, settings.scope) = (Deadline::after(Duration::from_secs(10)), scope);
        let (outcome, seconds) = clock::timed(|| method.solve(net, &settings));
        Some(Run { outcome: outcome.ok()?, seconds })
    };
    nets.iter().filter_map(run).collect()
}

fn lengths(runs: &[Run]) -> Vec<f64> {
    runs.iter().map(|run| run.outcome.length().expect("the net is feasible") as f64).collect()
}

fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0));
    sum / count
}

fn mean_percent_above(these: &[f64], those: &[f64]) -> f64 {
    mean(these.iter().zip(those).map(|(this, that)| 100.0 * (this / that - 1.0)))
}

/// The median and the longest time, and how many nets stayed undecided.
fn times(runs: &[Run]) -> String {
    let mut times: Vec<f64> = runs.iter().map(|run| 1e3 * run.seconds).collect();
    times.sort_by(f64::total_cmp);
    let open = runs.iter().filter(|run| !run.outcome.is_decided()).count();
    let note = if open > 0 { format!(", {open} of {} undecided", runs.len()) } else { String::new() };
    times.last().map_or("-".into(), |most| format!("{:.1} / {most:.1}{note}", times[times.len() / 2]))
}

fn heuristics() {
    const METHODS: [&str; 5] = ["pomspt", "pomrst", "prim-dijkstra", "shallow-light", "refined"];
    println!("Percent above the optimum (* or above refined), and mean ms, at stretch 1.1\n");
    println!("| pins | obstacles | nets | {} |", METHODS.join(" | "));
    let sizes = [(5, 0, 200), (10, 0, 200), (20, 0, 50), (100, 0, 10), (1000, 0, 3), (10_000, 0, 1)];
    for (pins, obstacles, count) in sizes.into_iter().chain([(10, 5, 50), (12, 40, 10), (1000, 1000, 1)]) {
        let nets = nets(count, pins, obstacles, Some(10));
        let (judge, mark) = if pins <= 20 { ("dp", "") } else { ("refined", "*") };
        let best = run_all(judge, &nets, Scope::HananGrid);
        assert!(judge != "dp" || best.iter().all(|run| run.outcome.is_decided()), "dp ran out of time");
        let best = lengths(&best);
        let cell = |method| match &run_all(method, &nets, Scope::HananGrid)[..] {
            [] => "-".into(),
            runs => {
                let time = mean(runs.iter().map(|run| 1e3 * run.seconds));
                format!("{:.2}%, {time:.2}", mean_percent_above(&lengths(runs), &best))
            }
        };
        println!("| {pins}{mark} | {obstacles} | {count} | {} |", METHODS.map(cell).join(" | "));
    }
}

fn engines() {
    println!("Median / longest ms\n\n| pins | obstacles | stretch | nets | dp | dreyfus-wagner |");
    let limited = [8, 10, 12, 15, 20, 25, 30].map(|pins| (pins, 0, Some(10)));
    let others = [
        (15, 0, Some(0)),
        (15, 0, Some(30)),
        (12, 10, Some(10)),
        (15, 0, None),
        (30, 0, None),
        (12, 10, None),
        (20, 20, None),
    ];
    for (pins, obstacles, percent) in limited.into_iter().chain(others) {
        let nets = nets(if pins <= 12 { 21 } else { 11 }, pins, obstacles, percent);
        let pruned = run_all("dp", &nets, Scope::HananGrid);
        let plain = run_all("dreyfus-wagner", if pins <= 15 { &nets } else { &[] }, Scope::HananGrid);
        let disagree = |(a, b): (&Run, &Run)| {
            a.outcome.lower() > b.outcome.length() || b.outcome.lower() > a.outcome.length()
        };
        assert!(!pruned.iter().zip(&plain).any(disagree));
        let stretch = percent.map_or("any".into(), |percent| (1.0 + percent as f64 / 100.0).to_string());
        println!(
            "| {pins} | {obstacles} | {stretch} | {} | {} | {} |",
            nets.len(),
            times(&pruned),
            times(&plain)
        );
    }
}

fn plane() {
    const SCALE: i64 = 1_000_000_000;
    println!("Median / longest ms at stretch 1.1\n");
    println!("| pins | obstacles | nets | shorter than the grid | side 10^3 | side 10^12 |");
    for (pins, obstacles, count) in
        [(5, 0, 200), (7, 0, 100), (9, 0, 40), (11, 0, 11), (5, 3, 100), (7, 3, 21)]
    {
        let nets = nets(count, pins, obstacles, Some(10));
        let large: Vec<Net> = nets.iter().map(|net| scaled(net, SCALE)).collect();
        let [small, large] = [&nets, &large].map(|nets| run_all("exact", nets, Scope::Plane));
        let on_grid = lengths(&run_all("exact", &nets, Scope::HananGrid));
        let shorter = lengths(&small).iter().zip(on_grid).filter(|&(plane, grid)| *plane < grid).count();
        println!("| {pins} | {obstacles} | {count} | {shorter} | {} | {} |", times(&small), times(&large));
    }
}

/// For nets whose obstacles are rectangles.
fn scaled(net: &Net, factor: i64) -> Net {
    let image = |point: Point| Point::new(point.x * factor, point.y * factor);
    let obstacles =
        net.obstacles().iter().map(|block| hanan_model::Obstacle::rect(block.bounds().map(image)));
    let limits = (0..net.pins().len()).map(|pin| net.limit(pin).map(|limit| limit * factor));
    Net::new(net.pins().iter().copied().map(image).collect())
        .and_then(|net| net.with_obstacles(obstacles.collect())?.with_limits(limits.collect()))
        .expect("the coordinates are within the limit")
}
