//! Times the engine and the heuristic side by side on random nets on six layers, and gives the heuristic's gap.
//!
//! Usage: `cargo run --release --example layers -- plain|mixed COUNT PINS...`

mod clock;

use std::error::Error;

use hanan_checker::layered::check;
use hanan_engines::{Budget, layered};
use hanan_model::Answer;
use hanan_oracle::LayeredGenerator;

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [kind, count, sizes @ ..] = &arguments[..] else {
        return Err("usage: plain|mixed COUNT PINS...".into());
    };
    let (count, mut generator) = (count.parse::<usize>()?, LayeredGenerator::default());
    println!("pins\texact, median µs\tgreatest\trefined, median µs\tmean gap, %");
    for pins in sizes {
        let pins = pins.parse()?;
        (generator.plane.pins, generator.is_mixed) = (pins..=pins, kind == "mixed");
        // Reading the clock takes longer than a small net.
        let (repeats, mut times, mut gaps) = (if pins <= 6 { 100 } else { 1 }, [Vec::new(), Vec::new()], 0.0);
        for number in 0..count {
            let (net, budget, mut costs) = (generator.net(number as u64)?, Budget::default(), Vec::new());
            for (method, times) in [layered::solve, layered::refine].into_iter().zip(&mut times) {
                let (answer, seconds) =
                    clock::timed(|| (0..repeats).fold(None, |_, _| Some(method(&net, &budget))));
                let Some(Answer::Tree { wires, .. }) = answer else { return Err("a net has no tree".into()) };
                costs
                    .push(check(&net, &wires).into_legal().map_err(|_| "a tree is illegal")?.length() as f64);
                times.push(1e6 * seconds / f64::from(repeats));
            }
            gaps += 100.0 * (costs[1] - costs[0]) / costs[0].max(1.0);
        }
        times.iter_mut().for_each(|times| times.sort_by(f64::total_cmp));
        let ([exact, refined], gap) = (times, gaps / count as f64);
        println!(
            "{pins}\t{:.2}\t{:.2}\t{:.2}\t{gap:.3}",
            exact[count / 2],
            exact[count - 1],
            refined[count / 2]
        );
    }
    Ok(())
}
