//! No proof certifies a bound above the true optimum. A good proof is changed, number by number.
#![no_main]

use hanan_checker::certificate::Proof;
use hanan_fuzz::{Lattice, as_case};
use hanan_model::{Case, Deadline};
use hanan_oracle::{Method, ProofKind, Settings, certify};
use libfuzzer_sys::arbitrary::{Result, Unstructured};
use serde_json::Value;

/// Walks down to some value, and changes it.
fn change(value: &mut Value, bytes: &mut Unstructured) -> Result<()> {
    match value {
        Value::Object(fields) => {
            let index = bytes.choose_index(fields.len())?;
            return change(fields.values_mut().nth(index).unwrap(), bytes);
        }
        Value::Array(items) => {
            let index = bytes.choose_index(items.len())?;
            match bytes.int_in_range(0..=15)? {
                14 => drop(items.remove(index)),
                15 => items.insert(bytes.choose_index(items.len())?, items[index].clone()),
                _ => return change(&mut items[index], bytes),
            }
        }
        Value::Number(number) => {
            let step = i64::from(bytes.arbitrary::<i8>()?) << bytes.choose(&[0, 0, 0, 8, 30, 55])?;
            *value = number.as_i64().unwrap_or(0).wrapping_add(step).into();
        }
        Value::Bool(flag) => *flag ^= true,
        _ => {}
    }
    Ok(())
}

fn run(bytes: &mut Unstructured) -> Result<()> {
    let case = Case::new("fuzzed", Lattice::choose(bytes)?.net(bytes, 6, 2)?);
    let outcome = Method::named("dreyfus-wagner").unwrap().solve(&case.net, &Settings::default()).unwrap();
    let kind = *bytes.choose(&[ProofKind::Grid, ProofKind::FullTrees])?;
    let certificate = certify(&case, outcome.tree(), kind, &Deadline::never()).unwrap();
    assert_eq!(certificate.check(&case).unwrap().lower, outcome.length(), "{}", as_case(&case.net));

    let mut proof: Value = serde_json::from_str(&serde_json::to_string(&certificate.proof).unwrap()).unwrap();
    while !bytes.is_empty() && proof.is_object() {
        change(&mut proof, bytes)?;
        if let Ok(Ok(lower)) =
            serde_json::from_value::<Proof>(proof.clone()).map(|proof| proof.lower_bound(&case.net))
        {
            assert!(
                lower.unwrap_or(i64::MAX) <= outcome.length().unwrap_or(i64::MAX),
                "{proof} on {}",
                as_case(&case.net)
            );
        }
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let _ = hanan_checker::certificate::Certificate::from_json(bytes);
    let _ = run(&mut Unstructured::new(bytes));
});
