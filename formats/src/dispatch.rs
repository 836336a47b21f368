//! Finds the format of an input, and starts its reader.

use std::path::Path;

use hanan_model::AnyCase;

use crate::context::Context;
use crate::error::{LineError, ReadError};
use crate::format::{Format, has_extension};
use crate::records::{Records, just};
use crate::routes::{ispd2008, ispd2024};
use crate::source::Source;
use crate::{
    bookshelf, global_routing, json_stream, lefdef, nets, npy, obstacle_list, orlib, stp, table, tsplib,
};

type Sign = fn(&mut Source) -> bool;

/// Tried in order. A file that none of them knows is a list of points.
const SIGNS: &[(Sign, Format)] = &[
    (stp::recognises, Format::Stp),
    (tsplib::recognises, Format::Tsplib),
    (lefdef::recognises, Format::Def),
    (bookshelf::recognises, Format::Bookshelf),
    (global_routing::recognises, Format::Gr),
    (ispd2024::recognises, Format::Ispd24),
    (nets::recognises, Format::Nets),
    (orlib::recognises, Format::Orlib),
    // Last, since it may look through the whole file.
    (obstacle_list::recognises, Format::Obstacles),
];

fn by_content(path: &Path, source: &mut Source) -> Format {
    if source.starts_with(&npy::MAGIC[..3]) {
        return Format::Npy;
    }
    let first_byte = source.peek(0).and_then(|line| line.bytes.trim_ascii().first().copied());
    if has_extension(path, "json") || matches!(first_byte, Some(b'{' | b'[') | None) {
        return if json_stream::has_a_case_a_line(source) { Format::Jsonl } else { Format::Json };
    }
    SIGNS.iter().find(|(recognises, _)| recognises(source)).map_or(Format::Points, |&(_, format)| format)
}

/// Whoever sets one of these expects another problem than the file alone gives.
fn remark_on_idle_options(format: Format, Context { options, remarks, .. }: &Context) {
    for (is_set, reader, remark) in [
        (options.obstacles, Format::Def, "files that --obstacles does not change, since they are not DEF"),
        (options.tiles, Format::Gr, "files that --tiles does not change, since they have no tiles"),
        (
            !options.columns.is_empty(),
            Format::Points,
            "files that --columns does not change, since they are not tables",
        ),
    ] {
        if is_set && format != reader {
            remarks.add(remark);
        }
    }
}

pub(crate) fn records(mut source: Source, context: Context) -> Result<Records<AnyCase>, LineError> {
    if let Some(conflict) = context.options.conflict() {
        return Err(LineError(ReadError::in_file(&context.path, conflict)));
    } else if context.options.format.is_none() && lefdef::is_library(&context.path) {
        return Err(LineError::new(1, "a LEF file holds no nets; give the DEF, and this file with --lef"));
    } else if source.starts_with(b"PK\x03") {
        let cause = "this is a zip archive, as .npz and .xlsx are; give the pins alone, as .npy or .csv";
        return Err(LineError(ReadError::in_file(&context.path, cause)));
    }
    let named = context.options.format.or_else(|| Format::of_path(&context.path));
    let format = match named {
        // PACE's graphs have the extension of the global routing files.
        Some(Format::Gr) if stp::recognises(&mut source) => Format::Stp,
        Some(Format::Nets) if ispd2024::recognises(&mut source) => Format::Ispd24,
        _ => named.unwrap_or_else(|| by_content(&context.path, &mut source)),
    };
    if let Some(misfit) = context.options.misfit(format) {
        return Err(LineError(ReadError::in_file(&context.path, misfit)));
    }
    let doubt = match format {
        Format::Points => {
            Some("files whose first line was read as a pin, but may be counts (--format says which)")
        }
        Format::Obstacles => {
            Some("files whose first line was read as counts, but may be a pin (--format says which)")
        }
        _ => None,
    };
    if let Some(doubt) = doubt.filter(|_| named.is_none() && obstacle_list::may_announce_pins(&mut source)) {
        context.remarks.add(doubt);
    }
    remark_on_idle_options(format, &context);
    // Tables have no closing mark either, but they are often typed, and then lack the last line end.
    if matches!(format, Format::Orlib | Format::Obstacles | Format::Tsplib | Format::Gr | Format::Nets) {
        source.doubt_its_end(&context.remarks);
    }
    let on_layers =
        |nets: Records<_>| -> Records<AnyCase> { Box::new(nets.map(|case| case.map(AnyCase::Layered))) };
    let nets: Records = match format {
        Format::Json => return Ok(json_stream::document(source, context.options)),
        Format::Jsonl => return Ok(json_stream::lines(source, context.options)),
        Format::Npy => npy::records(source.into_bytes())?,
        Format::Orlib => orlib::records(source),
        Format::Points => table::records(source, &context)?,
        Format::Rows => table::net_rows::records(source),
        Format::Obstacles => just(obstacle_list::read(source)),
        Format::Tsplib => just(tsplib::read(source)),
        Format::Stp => return Ok(stp::records(source, context)),
        Format::Def => return lefdef::records(source, context),
        Format::Bookshelf => bookshelf::records(source, &context)?,
        Format::Ispd24 => return ispd2024::records(source, context).map(on_layers),
        Format::Gr if context.options.layered => return ispd2008::records(source, context).map(on_layers),
        Format::Gr => global_routing::records(source, context)?,
        Format::Nets => nets::records(source, context.options.wire, context.remarks)?,
    };
    Ok(Box::new(nets.map(|case| case.map(AnyCase::Net))))
}
