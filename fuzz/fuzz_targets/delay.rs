//! Length against delay: the exact curve is the reference's, and no tree of `refined` is under it.
#![no_main]

use hanan_fuzz::{Lattice, as_case, shown};
use hanan_model::{Cost, Decimal, Goal, Net, Parasitics};
use hanan_oracle::{Method, Settings};
use libfuzzer_sys::arbitrary::{Result, Unstructured};

/// Values of zero are common, so that delays tie.
fn timed_net(bytes: &mut Unstructured) -> Result<Net> {
    let net = Lattice::choose(bytes)?.net(bytes, 5, 2)?;
    let mut value =
        || bytes.choose(&["1", "0", "0.25", "3", "200.5"]).map(|it| it.parse::<Decimal>().unwrap());
    let (resistance, capacitance, driver) = (value()?, value()?, value()?);
    let loads = net.pins().iter().map(|_| value()).collect::<Result<_>>()?;
    Ok(shown(net.with_rc(Parasitics { resistance, capacitance, driver, loads }).unwrap()))
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(net) = timed_net(&mut Unstructured::new(bytes)) else { return };
    let [exact, reference, found] = ["exact", "dreyfus-wagner", "refined"].map(|name| {
        let front = Method::named(name).unwrap().front(&net, Goal::Curve, &Settings::default());
        let front = front.unwrap_or_else(|error| panic!("{name}: {error:?} on {}", as_case(&net)));
        Vec::from_iter(front.trees.into_iter().map(|timed| timed.cost))
    });
    assert_eq!(exact, reference, "on {}", as_case(&net));
    for tree in found {
        let is_as_good = |best: &Cost| best.length <= tree.length && best.delay <= tree.delay;
        assert!(reference.iter().any(is_as_good), "{tree:?} is under {reference:?} on {}", as_case(&net));
    }
});
