//! One case in the JSON format.

use hanan_model::{AnyCase, Blocks, Case, Decimal, Expect, FaultKind, Kind, Net, NetError, Seams, View};

use crate::draft::{Draft, DraftShape};
use crate::json_geometry::{OBSTACLE, outline, points};
use crate::json_tree::{TREE, submission};
use crate::json_value::{Parsed, Value};
use crate::{json_graph, json_layered, json_rc};

pub(crate) fn case(value: Value, wire: [Option<Decimal>; 2]) -> Parsed<AnyCase> {
    if value.is_list() {
        let net = Draft::of_pins(points(value)?).into_net().map_err(|cause| value.error(cause))?;
        return Ok(AnyCase::Net(Case::new("", net)));
    }
    let object = value.object("a case: an object with `pins`, or a list of points")?;
    #[rustfmt::skip]
    let [name, id, pins, source, max_path, obstacles, seams, tree, expect, meta, graph, terminals, layers, via_cost, feed_through, rc, max_delay] =
        object.fields([
            "name", "id", "pins", "source", "max_path", "obstacles", "seams", "tree", "expect", "meta", "graph",
            "terminals", "layers", "via_cost", "feed_through", "rc", "max_delay",
        ])?;
    if let (Some(_), Some(id)) = (name, id) {
        return Err(id.error("`id` is another spelling of `name`; give only one"));
    }
    let (of_net, of_any) = ([source, max_path, obstacles, seams], [name.or(id), tree, expect, meta]);
    // Where unknown fields are skipped, a net of plain points may have `layers` of its own meaning.
    let layers = layers.filter(|_| !value.skips_unknown() || pins.is_some_and(|pins| points(pins).is_err()));
    if !value.skips_unknown() && layers.is_none() {
        refuse([("via_cost", via_cost), ("feed_through", feed_through)], "a case with no `layers`")?;
    }
    match (pins, graph, graph.or(terminals)) {
        (Some(_), _, Some(other)) if !value.skips_unknown() => {
            Err(other.error("a case has either `pins`, or a `graph` and `terminals`"))
        }
        (Some(pins), ..) => match layers {
            Some(layers) => {
                refuse(
                    [("source", source), ("max_path", max_path), ("max_delay", max_delay)],
                    "a net on layers",
                )?;
                let fields = json_layered::Fields {
                    layers,
                    pins,
                    via_cost,
                    feed_through,
                    obstacles,
                    seams: seams_of(seams)?,
                };
                about(json_rc::of_layered(json_layered::net(fields)?, rc, layers)?, of_any)
                    .map(AnyCase::Layered)
            }
            None => {
                about(json_rc::of_net(net(pins, of_net)?, rc, max_delay, wire)?, of_any).map(AnyCase::Net)
            }
        },
        (None, Some(graph), _) => {
            let fields = ["source", "max_path", "obstacles", "seams"].into_iter().zip(of_net);
            refuse(fields.chain([("layers", layers), ("rc", rc), ("max_delay", max_delay)]), "a graph")?;
            about(json_graph::graph(value, graph, terminals)?, of_any).map(AnyCase::Graph)
        }
        (None, None, Some(_)) => Err(value.error("the case has `terminals`, but no `graph`")),
        (None, None, None) => Err(value.error("the case has no `pins`")),
    }
}

fn refuse<'a>(fields: impl IntoIterator<Item = (&'a str, Option<Value<'a>>)>, kind: &str) -> Parsed<()> {
    let given = fields.into_iter().find_map(|(name, field)| Some((name, field?)));
    given.map_or(Ok(()), |(name, field)| Err(field.error(format!("`{name}` has no meaning for {kind}"))))
}

fn seams_of(seams: Option<Value>) -> Parsed<Seams> {
    seams.map_or(Ok(Seams::Open), |seams| seams.choice(&[("open", Seams::Open), ("closed", Seams::Closed)]))
}

fn net(pins: Value, [source, max_path, obstacles, seams]: [Option<Value>; 4]) -> Parsed<Net> {
    let mut draft = Draft::of_pins(points(pins)?);
    draft.source = source.map_or(Ok(0), Value::index)?;
    draft.limits = max_path.map(|value| limits(value, draft.pins.len())).transpose()?;
    draft.obstacles = obstacles.map_or(Ok(Vec::new()), |list| list.list("a list of obstacles", obstacle))?;
    draft.seams = seams_of(seams)?;
    draft.into_net().map_err(|cause| {
        let culprit = match cause {
            NetError::SourceRange { .. } => source,
            NetError::LimitCount { .. } | NetError::NegativeLimit(_) => max_path,
            NetError::Polygon { index, .. } => {
                obstacles.and_then(|all| all.list("", Ok).ok()?.get(index).copied())
            }
            _ => None,
        };
        culprit.unwrap_or(pins).error(cause)
    })
}

/// Adds the fields that every kind of case has.
fn about<K: Kind>(net: K, [name, tree, expect, meta]: [Option<Value>; 4]) -> Parsed<Case<K>> {
    Ok(Case {
        name: name.map_or(Ok(String::new()), case_name)?,
        tree: tree.map(|tree| submission(&tree.object(TREE)?, net.view())).transpose()?,
        expect: expect.map_or(Ok(Expect::default()), |expect| expectations(expect, net.view()))?,
        meta: meta.map(on_one_line).transpose()?,
        ..Case::new("", net)
    })
}

/// Inside JSON strings a line end is escaped, so only layout is lost.
fn on_one_line(meta: Value) -> Parsed<String> {
    // It is copied to the output, and many JSON readers stop at 128.
    const MAX_DEPTH: usize = 100;
    if meta.is_deeper_than(MAX_DEPTH) {
        return Err(meta.error(format!("`meta` is nested more than {MAX_DEPTH} deep")));
    }
    Ok(meta.text().lines().map(str::trim).collect())
}

/// The name in any object that has one.
pub(crate) fn name_of(value: Value) -> Parsed<Option<String>> {
    let [name, id, tree] = value.fields("an object", ["name", "id", "tree"])?;
    let name = name.or(id).or_else(|| tree?.fields("an object", ["name"]).ok()?[0]);
    // One that is no text is still a name, and no net's.
    Ok(name
        .map(|name| case_name(name).unwrap_or_else(|_| name.text().into()))
        .filter(|name| !name.is_empty()))
}

fn case_name(value: Value) -> Parsed<String> {
    if !value.text().starts_with('"') && value.number().is_ok() {
        Ok(value.text().to_owned())
    } else {
        value.parse("a name in quotes")
    }
}

fn limits(value: Value, pins: usize) -> Parsed<Vec<Option<Decimal>>> {
    if !value.is_list() {
        return Ok(vec![Some(value.number()?); pins]);
    }
    value.list("a list of limits", |limit| (!limit.is_null()).then(|| limit.number()).transpose())
}

fn obstacle(value: Value) -> Parsed<(DraftShape, Blocks)> {
    outline(value, value.fields(OBSTACLE, ["rect", "polygon", "blocks"])?)
}

fn expectations(value: Value, net: View) -> Parsed<Expect> {
    let [length, plane_length, lower, upper, trees, infeasible, faults] = value.fields(
        "an object of known answers",
        ["length", "plane_length", "lower", "upper", "trees", "infeasible", "faults"],
    )?;
    if let Some(field) = plane_length.or(trees).filter(|_| net.as_net().is_none()) {
        return Err(field.error(
            "`plane_length` and `trees` are about the plane, and have no meaning for a graph or on layers",
        ));
    }
    let number = |value: Option<Value>| value.map(Value::number).transpose();
    Ok(Expect {
        length: number(length)?,
        plane_length: number(plane_length)?,
        lower: number(lower)?,
        upper: number(upper)?,
        trees: trees.map(count).transpose()?,
        infeasible: infeasible.map(|value| value.parse("true or false")).transpose()?,
        faults: faults
            .map(|all| all.list("a list of faults", |kind| kind.choice(FaultKind::NAMES)))
            .transpose()?,
    })
}

fn count(value: Value) -> Parsed<String> {
    if value.text().bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(value.text().to_owned());
    }
    value.index().map(|count| count.to_string()).map_err(|_| value.expected("a whole number of trees"))
}
