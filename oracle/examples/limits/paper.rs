//! The experiments of Lim, Cheng and Wu, "Performance Oriented Rectilinear Steiner Trees", section 4, and
//! the tuning of the parameters that it leaves open.

use hanan_model::{Deadline, Length, Net, Point};
use hanan_oracle::Scope;
use hanan_solver::limits::{Weights, pomrst};
use hanan_solver::plain::spanning_length;

use crate::{Run, lengths, mean, mean_percent_above, nets, run_all};

const CRITICAL_PERCENTS: [usize; 5] = [0, 10, 25, 50, 75];

/// The paper's figures 7 and 8, with the seed set anew for each size.
fn paper_nets(count: usize, pins: usize, side: i64) -> Vec<Net> {
    const MODULUS: i64 = 2_147_483_647;
    let mut seed = 13_957;
    let mut coord = || {
        seed = seed * 16_807 % MODULUS;
        side * seed / MODULUS
    };
    let net = |_| {
        let mut points = Vec::new();
        while points.len() < pins {
            let point = Point::new(coord(), coord());
            points.extend((!points.contains(&point)).then_some(point));
        }
        Net::new(points).expect("it has pins")
    };
    (0..count).map(net).collect()
}

/// The paper does not say which sinks are critical. The pins are random, so the first ones will do.
fn with_critical(net: &Net, percent: usize) -> Net {
    let critical = 1..=net.pins().len() * percent / 100;
    let limit = |(pin, &point)| critical.contains(&pin).then(|| net.source_point().distance(point));
    net.clone().with_limits(net.pins().iter().enumerate().map(limit).collect()).expect("one for each pin")
}

fn on_grid(method: &str, nets: &[Net]) -> Vec<Run> {
    run_all(method, nets, Scope::HananGrid)
}

pub fn tables() {
    table_1();
    println!(
        "\nTable 2: mean length by pomrst / refined, for {CRITICAL_PERCENTS:?} percent critical sinks\n"
    );
    let mut table_3 = String::new();
    for pins in (10..=40).step_by(5) {
        let plain = paper_nets(20, pins, 250);
        let limited = CRITICAL_PERCENTS
            .map(|percent| Vec::from_iter(plain.iter().map(|net| with_critical(net, percent))));
        let cell = |nets: &Vec<Net>| {
            let [grown, refined] = ["pomrst", "refined"].map(|method| mean(lengths(&on_grid(method, nets))));
            format!("{grown:.0} / {refined:.0}")
        };
        println!("| {pins} | {} |", limited.each_ref().map(cell).join(" | "));
        let heedless = on_grid("pomrst", &plain);
        let cells: Vec<_> =
            limited[1..].iter().map(|nets| format!("{:.0}", percent_broken(nets, &heedless))).collect();
        table_3 += &format!("| {pins} | {} |\n", cells.join(" | "));
    }
    print!("\nTable 3: percent of critical sinks over their limit if pomrst is not told of it\n\n{table_3}");
}

fn table_1() {
    println!(
        "Table 1: percent under the spanning tree\n\n| pins | max | min | mean | optimum's mean | optimal of 100 |"
    );
    let mut means = Vec::new();
    for pins in 3..=40 {
        let nets = paper_nets(100, pins, 100);
        let [grown, optimal] = ["pomrst", "exact"].map(|method| lengths(&on_grid(method, &nets)));
        let gain = |(length, net): (&f64, &Net)| 100.0 * (1.0 - length / spanning_length(net) as f64);
        let [gains, best] =
            [&grown, &optimal].map(|lengths| Vec::from_iter(lengths.iter().zip(&nets).map(gain)));
        let (most, least) =
            gains.iter().fold((0.0, 100.0), |(most, least), gain| (gain.max(most), gain.min(least)));
        let hits = grown.iter().zip(&optimal).filter(|(a, b)| a == b).count();
        let (gain, best) = (mean(gains), mean(best));
        println!("| {pins} | {most:.2} | {least:.2} | {gain:.2} | {best:.2} | {hits} |");
        means.extend((pins >= 7).then_some([gain, best]));
    }
    let [gain, best] = [0, 1].map(|column| mean(means.iter().map(|row| row[column])));
    println!("| 7 to 40 | | | {gain:.2} | {best:.2} | |");
}

fn percent_broken(nets: &[Net], runs: &[Run]) -> f64 {
    let is_over = |(net, run): (&Net, &Run)| {
        let paths = run.outcome.tree().expect("the net is feasible").path_lengths(net);
        Vec::from_iter(paths.into_iter().enumerate().filter_map(|(pin, path)| Some(path > net.limit(pin)?)))
    };
    100.0 * mean(nets.iter().zip(runs).flat_map(is_over).map(f64::from))
}

/// Changes one weight at a time while that lowers the mean gap to the optimum. The nets are not the paper's.
pub fn tune() {
    let mut all: Vec<Net> = [5, 8, 12, 20, 30].into_iter().flat_map(|pins| nets(40, pins, 0, None)).collect();
    all.extend([8, 15].into_iter().flat_map(|pins| nets(25, pins, 0, Some(10))));
    all.extend(nets(50, 12, 0, None).iter().map(|net| with_critical(net, 50)));
    let optima = lengths(&on_grid("exact", &all));
    let gap = |weights: Weights| {
        let length = |net| {
            let wires = pomrst(net, weights, &Deadline::never()).expect("the net is feasible");
            wires.iter().map(|wire| wire.length()).sum::<Length>() as f64
        };
        mean_percent_above(&Vec::from_iter(all.iter().map(length)), &optima)
    };
    // What matters of σ is how far it is over α + 1, the score of an edge that only one sink would use.
    let dials: [fn(Weights, f64) -> [f64; 4]; 4] = [
        |w, by| [w.alpha * by, w.gamma, w.delta, w.sigma + w.alpha * (by - 1.0)],
        |w, by| [w.alpha, w.gamma * by, w.delta, w.sigma],
        |w, by| [w.alpha, w.gamma, w.delta * by, w.sigma],
        |w, by| [w.alpha, w.gamma, w.delta, w.sigma + (w.sigma - w.alpha - 1.0) * (by - 1.0)],
    ];
    let mut best = (gap(Weights::default()), Weights::default());
    loop {
        println!("{:.3}% above the optimum with {:?}", best.0, best.1);
        let before = best.0;
        for dial in dials {
            for factor in [0.25, 0.5, 0.75, 1.5, 2.0, 4.0] {
                let mut weights = best.1;
                [weights.alpha, weights.gamma, weights.delta, weights.sigma] = dial(weights, factor);
                best = std::cmp::min_by(best, (gap(weights), weights), |a, b| a.0.total_cmp(&b.0));
            }
        }
        if best.0 == before {
            return;
        }
    }
}
