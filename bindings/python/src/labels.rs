//! Trees of many nets, as the arrays of `solve --npz`.

use std::borrow::Cow;

use hanan_formats::net_of_doubles;
use hanan_model::{Deadline, Net, Point};
use hanan_oracle::labels::{ARRAYS, Labels, Rows, Sizes};
use pyo3::buffer::PyBuffer;
use pyo3::prelude::*;
use pyo3::types::PyByteArray;

use crate::case::Case;
use crate::errors::{UndecidedError, bad_input, internal, of_method};
use crate::options::Options;
use crate::threads::gather;

/// Cases, or all points in one array and where each net starts, in rising order.
#[derive(FromPyObject)]
pub enum Nets {
    Integers(PyBuffer<i64>, Vec<usize>),
    Doubles(PyBuffer<f64>, Vec<usize>),
    Cases(Vec<Py<Case>>),
}

/// An array's name, type, shape and bytes.
type Array<'py> = (&'static str, String, Vec<usize>, Bound<'py, PyByteArray>);

#[pyfunction]
pub fn labels(py: Python<'_>, nets: Nets, jobs: usize, options: Options) -> PyResult<Vec<Array<'_>>> {
    let rows = match &nets {
        Nets::Integers(points, starts) => {
            of_points(py, &points.to_vec(py)?, starts, jobs, &options, |pins| {
                Net::new(pins.iter().map(|&[x, y]| Point::new(x, y)).collect())
                    .map_err(|cause| cause.to_string())
            })
        }
        Nets::Doubles(points, starts) => {
            of_points(py, &points.to_vec(py)?, starts, jobs, &options, net_of_doubles)
        }
        Nets::Cases(cases) => rows(py, cases.len(), jobs, &options, &|index| {
            let case = cases[index].get();
            Ok((case.0.name(), Cow::Borrowed(case.net("labels")?)))
        }),
    }?;
    let mut sizes = Sizes::default();
    rows.iter()
        .try_for_each(|rows| sizes.add(rows))
        .map_err(|cause| bad_input(format_args!("{cause}; label them by size")))?;
    let fill = |(index, width): (usize, usize)| {
        let (array, padding) = (ARRAYS[index], ARRAYS[index].padding(width));
        let bytes = PyByteArray::new_with(py, sizes.rows * width, |bytes| {
            let parts = rows.iter().flat_map(|rows| rows.parts(index));
            for (room, part) in bytes.chunks_exact_mut(width.max(1)).zip(parts) {
                room.copy_from_slice(&padding);
                room[..part.len()].copy_from_slice(part);
            }
            Ok(())
        })?;
        Ok((array.name, array.dtype(width), array.shape(sizes.rows, width), bytes))
    };
    sizes.widths.into_iter().enumerate().map(fill).collect()
}

fn of_points<N: Sync>(
    py: Python<'_>,
    numbers: &[N],
    starts: &[usize],
    jobs: usize,
    options: &Options,
    net: fn(&[[N; 2]]) -> Result<Net, String>,
) -> PyResult<Vec<Rows>> {
    rows(py, starts.len().saturating_sub(1), jobs, options, &|index| {
        let net = net(&numbers.as_chunks().0[starts[index]..starts[index + 1]]);
        Ok(("", Cow::Owned(net.map_err(|cause| bad_input(format_args!("net {index}: {cause}")))?)))
    })
}

fn rows<'a>(
    py: Python<'_>,
    count: usize,
    jobs: usize,
    options: &Options,
    net: &(dyn Fn(usize) -> PyResult<(&'a str, Cow<'a, Net>)> + Sync),
) -> PyResult<Vec<Rows>> {
    let method = options.method()?;
    gather(py, count, jobs, |index, cancelled: &Deadline, rows| {
        if cancelled.has_passed() {
            return Err(UndecidedError::new_err("the call was interrupted"));
        }
        let ((name, net), mut settings) = (net(index)?, options.settings(options.deadline(cancelled))?);
        settings.use_all_time = options.time_limit().is_some();
        let outcome = method
            .solve(&net, &settings)
            .map_err(|cause| of_method(&cause, format!("net {index}: {cause}")))?;
        let labels = Labels::new(&net, outcome.tree())
            .map_err(|cause| internal(format_args!("net {index}: {cause}")))?;
        let [length, lower] =
            [outcome.length(), outcome.lower()].map(|steps| Some(net.units().decimal(steps?)));
        labels.add_to(rows, name, outcome.status(), length, lower);
        Ok(())
    })
}
