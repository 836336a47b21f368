//! What the readers of earlier results share.

use hanan_model::Decimal;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

/// A number with every digit that it was written with.
#[derive(Clone, Copy, Serialize, Deserialize)]
#[serde(try_from = "Box<RawValue>")]
pub struct Number(pub Decimal);

impl TryFrom<Box<RawValue>> for Number {
    type Error = hanan_model::DecimalError;

    fn try_from(text: Box<RawValue>) -> Result<Self, Self::Error> {
        text.get().parse().map(Self)
    }
}

pub fn decimal(number: Option<Number>) -> Option<Decimal> {
    number.map(|number| number.0)
}
