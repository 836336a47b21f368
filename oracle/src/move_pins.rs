//! The rule of Shen, Chu and Li for pins inside obstacles that block all wires. The source goes to the obstacle's upper
//! left corner, and a sink to its lower right one.

use hanan_model::{Blocks, Case, Net, NetError, Obstacle, Point};

/// The case with each such pin moved. `hear` gets a sentence for each move.
pub fn move_pins(mut case: Case, mut hear: impl FnMut(String)) -> Result<Case, NetError> {
    if case.net.buried_pin().is_none() {
        return Ok(case);
    }
    let mut pins = case.net.pins().to_vec();
    for (pin, place) in pins.iter_mut().enumerate() {
        // A corner may be inside another obstacle. Each move goes further the same way, so they end.
        while let Some((index, obstacle)) = holder(&case.net, *place) {
            let corner = way_out(obstacle, pin == case.net.source());
            let [from, to] = [*place, corner].map(|point| case.net.describe(point));
            hear(format!("moved pin {pin} from {from}, inside obstacle {index}, to {to}"));
            *place = corner;
        }
    }
    let limits = (0..pins.len()).map(|pin| case.net.written_limit(pin)).collect();
    case.net = hanan_formats::with_limits(case.net.with_pins(pins)?, limits, None)?;
    // That was true of the pins as they were.
    case.expect.infeasible.take_if(|is_infeasible| *is_infeasible);
    Ok(case)
}

fn holder(net: &Net, place: Point) -> Option<(usize, &Obstacle)> {
    net.obstacles().iter().enumerate().find(|(_, o)| o.blocks == Blocks::All && o.contains(place))
}

/// A polygon's upper left corner is the leftmost of its highest ones, and its lower right the opposite.
fn way_out(obstacle: &Obstacle, is_source: bool) -> Point {
    let sign = if is_source { 1 } else { -1 };
    obstacle.corners().max_by_key(|corner| (sign * corner.y, -sign * corner.x)).expect("it has corners")
}
