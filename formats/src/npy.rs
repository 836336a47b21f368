//! NumPy's `.npy` arrays of shape (nets, pins, 2), or (pins, 2) for one net, and of shape (nets,) for lengths.
//!
//! A float stands for the decimal that Python prints for it. Last pins that are all NaN are padding.

use std::io::{self, Read};
use std::path::Path;

use hanan_model::{Case, Decimal, DecimalError, MAX_POINTS, Net, NetError};
use serde::Deserialize;

use crate::double::decimal;
use crate::draft::Draft;
use crate::error::{LineError, ReadError};
use crate::records::{Records, just, until_error};

pub(crate) const MAGIC: &[u8] = b"\x93NUMPY";
const MAX_HEADER_BYTES: u64 = 1 << 16;
/// Why a net with a NaN that is not padding is refused.
pub const STRAY_NAN: &str = "`NaN` is not a finite number; it may only pad the end of a net, as both x and y";

#[derive(Deserialize)]
struct Header {
    /// The byte order, the kind and the size of a number, as in `<f8`.
    descr: String,
    fortran_order: bool,
    shape: Vec<usize>,
}

/// An array has no lines.
fn error(cause: impl ToString) -> LineError {
    LineError(ReadError::in_file(Path::new(""), cause))
}

/// Memory grows only with what the file really holds.
fn bytes(input: &mut impl Read, count: u64) -> Result<Vec<u8>, LineError> {
    let mut bytes = Vec::with_capacity(count.min(1 << 16) as usize);
    let read = input.take(count).read_to_end(&mut bytes).map_err(error)?;
    if read as u64 == count { Ok(bytes) } else { Err(error("the array ends too soon; is it cut off?")) }
}

fn unsigned<'a>(high_to_low: impl Iterator<Item = &'a u8>) -> u64 {
    high_to_low.fold(0, |value, &byte| value << 8 | u64::from(byte))
}

fn header(input: &mut impl Read) -> Result<Header, LineError> {
    let start = bytes(input, 8)?;
    if !start.starts_with(MAGIC) {
        return Err(error("this is not a NumPy array; write it with numpy.save"));
    }
    let length = unsigned(bytes(input, if start[6] == 1 { 2 } else { 4 })?.iter().rev());
    // It is a Python dictionary, and a few characters away from JSON.
    let text = String::from_utf8_lossy(&bytes(input, length.min(MAX_HEADER_BYTES))?).to_lowercase();
    let changes = [(" ", ""), ("'", "\""), ("(", "["), (")", "]"), (",]", "]"), (",}", "}")];
    let json = changes.iter().fold(text, |text, (python, json)| text.replace(python, json));
    let header = serde_json::from_str(&json).ok().filter(|_| length <= MAX_HEADER_BYTES);
    header.ok_or_else(|| error("the header is not that of a plain array of numbers"))
}

/// A net's pins without those that pad it: the last ones, as far as they are NaN in both x and y. The first is never padding.
pub fn unpadded<N: Copy + Into<f64>>(pins: &[[N; 2]]) -> &[[N; 2]] {
    let is_padding = |pin: &&[N; 2]| pin.iter().all(|&coord| coord.into().is_nan());
    &pins[..pins.len() - pins.iter().skip(1).rev().take_while(is_padding).count()]
}

/// The plain net of these pins, as a file that holds them gives it. An error is a cause.
pub fn net_of_doubles(pins: &[[f64; 2]]) -> Result<Net, String> {
    net_of(unpadded(pins), |double| match double.is_nan() {
        true => Err(STRAY_NAN.into()),
        false => decimal(double).map_err(|cause| cause.to_string()),
    })
}

fn net_of<N: Copy>(pins: &[[N; 2]], read: impl Fn(N) -> Result<Decimal, String>) -> Result<Net, String> {
    let mut points = Vec::with_capacity(pins.len());
    for &[x, y] in pins {
        points.push([read(x)?, read(y)?]);
    }
    Draft::of_pins(points).into_net().map_err(|cause| cause.to_string())
}

/// The type of an array's numbers.
#[derive(Clone, Copy)]
struct Dtype {
    is_big_endian: bool,
    kind: u8,
    size: usize,
}

impl Dtype {
    fn named(descr: &str) -> Result<Self, LineError> {
        match *descr.as_bytes() {
            [order, kind @ (b'i' | b'u'), size @ (b'1' | b'2' | b'4' | b'8')]
            | [order, kind @ b'f', size @ (b'4' | b'8')] => {
                Ok(Self { is_big_endian: order == b'>', kind, size: usize::from(size - b'0') })
            }
            _ => Err(error("the array must hold integers, float32 or float64").foreign()),
        }
    }

    /// The bits of the number with this index in `block`.
    #[inline]
    fn bits(self, block: &[u8], index: usize) -> u64 {
        let bytes = &block[self.size * index..][..self.size];
        let bits = bytes.try_into().map_or_else(|_| unsigned(bytes.iter().rev()), u64::from_le_bytes);
        if self.is_big_endian { bits.swap_bytes() >> (64 - 8 * self.size) } else { bits }
    }

    fn float(self, bits: u64) -> f64 {
        if self.size == 4 { f32::from_bits(bits as u32).into() } else { f64::from_bits(bits) }
    }

    fn integer(self, bits: u64) -> Decimal {
        let spare = 64 - 8 * self.size;
        if self.kind == b'i' {
            ((bits << spare) as i64 >> spare).into()
        } else {
            Decimal::new(bits.into(), 0)
        }
    }

    fn number(self, bits: u64) -> Result<Decimal, DecimalError> {
        if self.kind == b'f' { decimal(self.float(bits)) } else { Ok(self.integer(bits)) }
    }

    fn net(self, pins: impl Iterator<Item = [u64; 2]>) -> Result<Net, String> {
        match self.kind {
            b'f' => net_of_doubles(&Vec::from_iter(pins.map(|pin| pin.map(|bits| self.float(bits))))),
            _ => net_of(&Vec::from_iter(pins), |bits| Ok(self.integer(bits))),
        }
    }
}

/// Each length, after its place from 1.
pub(crate) fn lengths(mut input: impl Read + Send + 'static) -> Records<(usize, Decimal)> {
    let start = header(&mut input).and_then(|Header { descr, shape, .. }| match shape[..] {
        [nets] | [nets, 1] => Ok((1..=nets, Dtype::named(&descr)?)),
        _ => Err(error(format!("the array has the shape {shape:?}, and not (nets,) with a length for each"))),
    });
    let (mut places, dtype) = match start {
        Ok(start) => start,
        Err(error) => return just(Err(error)),
    };
    until_error(move || {
        let Some(place) = places.next() else { return Ok(None) };
        let length = dtype.number(dtype.bits(&bytes(&mut input, dtype.size as u64)?, 0));
        Ok(Some((
            place,
            length.map_err(|cause| error(format!("the length at index {}: {cause}", place - 1)))?,
        )))
    })
}

pub(crate) fn records(mut input: impl Read + Send + 'static) -> Result<Records, LineError> {
    let Header { descr, fortran_order, shape } = header(&mut input)?;
    let (nets, pins) = match shape[..] {
        [nets, pins @ 1..=usize::MAX, 2] => (nets, pins),
        [pins, 2] => (1, pins),
        _ => {
            return Err(
                error(format!("the array has the shape {shape:?}, and not (nets, pins, 2)")).foreign()
            );
        }
    };
    let dtype = Dtype::named(&descr)?;
    if pins > MAX_POINTS {
        return Err(error(NetError::TooManyPoints));
    }
    // In Fortran's order each net is spread over the whole file, so all are read at once.
    let together = if fortran_order { nets } else { 1 };
    let (mut block, mut has_failed) = (Vec::new(), false);
    Ok(Box::new((0..=nets).map_while(move |net| {
        if has_failed {
            return None;
        } else if net == nets {
            let surplus = io::copy(&mut input.by_ref().take(1), &mut io::sink()).map_err(error);
            return surplus
                .map(|count| (count > 0).then(|| error("there is more data after the array")))
                .unwrap_or_else(Some)
                .map(Err);
        } else if net % together == 0 {
            match bytes(&mut input, (together as u64).saturating_mul((2 * pins * dtype.size) as u64)) {
                Ok(read) => block = read,
                Err(error) => {
                    has_failed = true;
                    return Some(Err(error));
                }
            }
        }
        let place = |pin, axis| if fortran_order { net + nets * (pin + pins * axis) } else { 2 * pin + axis };
        let read = dtype.net((0..pins).map(|pin| [0, 1].map(|axis| dtype.bits(&block, place(pin, axis)))));
        Some(
            read.map(|read| Case::new("", read))
                .map_err(|cause| error(format!("the net at index {net}: {cause}"))),
        )
    })))
}
