//! A tree in the JSON format, with its claims.

use hanan_model::{Kind, Scope, Submission, TreeError, View};

use crate::json_geometry::{coordinate, integer_rows, points};
use crate::json_value::{Object, Parsed, Value};
use crate::{json_graph, json_layered};

pub(crate) const TREE: &str = "a tree: an object with either `wires` or `edges`";
const CLAIMS: [&str; 4] = ["length", "depth", "optimal", "scope"];

/// A tree, alone or under `tree`. `null`, and a tree whose fields are `null`, say that there is none.
pub(crate) fn answer(value: Value, net: View) -> Parsed<Submission> {
    if value.is_null() {
        return Ok(Submission::default());
    }
    let object = value.object(TREE)?;
    match answer_in(&object, net)? {
        // Only under a limit on delay can the plane have a tree where the grid has none.
        none if none == Submission::default() && net.max_delay().is_some() => {
            with_claims(none, [None, None, None, object.fields(["scope"])?[0]])
        }
        answer => Ok(answer),
    }
}

fn answer_in(object: &Object, net: View) -> Parsed<Submission> {
    let forms = object.fields(forms_of(net))?;
    object.refuse_misspelt(&CLAIMS[..3])?;
    match forms {
        [Some(tree), None, None, None] => {
            let tree = tree.object(TREE)?;
            let answer = answer_alone(&tree, net)?;
            tree.refuse_misspelt(&CLAIMS[..3])?;
            if answer == Submission::default() || (!answer.has_tree() && object.has_key(&forms_of(net)[1..]))
            {
                Ok(Submission::default())
            } else {
                with_claims(answer, object.fields(CLAIMS)?)
            }
        }
        [Some(tree), ..] => Err(tree.error("there are two trees, one under `tree` and one beside it")),
        [None, None, None, None] if object.fields(["length"])?[0].is_none() => Ok(Submission::default()),
        _ => answer_alone(object, net),
    }
}

/// The keys under which an answer may have its tree.
fn forms_of(net: View) -> [&'static str; 4] {
    ["tree", "wires", "nodes", if net.as_layered().is_some() { "segments" } else { "edges" }]
}

/// Unknown fields are passed over here. So a misspelt `wires` must not leave just the length to be judged.
fn answer_alone(object: &Object, net: View) -> Parsed<Submission> {
    let answer = submission(object, net)?;
    if !answer.has_tree()
        && answer.length.is_some()
        && let Some(key) = object.list_besides(&[
            "pins",
            "max_path",
            "obstacles",
            "meta",
            "graph",
            "terminals",
            "layers",
            "via_cost",
            "rc",
        ])
    {
        let forms = match net {
            View::Net(_) => "`wires`, or as `nodes` and `edges`",
            View::Graph(_) => "`edges`",
            View::Layered(_) => "`segments`",
        };
        return Err(object.value.error(format!("`{key}` is not read; give a tree as {forms}")));
    }
    Ok(answer)
}

fn with_claims(
    mut tree: Submission,
    [length, depth, optimal, scope]: [Option<Value>; 4],
) -> Parsed<Submission> {
    for (claim, known) in [(length, &mut tree.length), (depth, &mut tree.depth)] {
        let Some(claim) = claim else { continue };
        let number = claim.number()?;
        if known.replace(number).is_some_and(|earlier| earlier != number) {
            return Err(claim.error("this claim differs from the one under `tree`"));
        }
    }
    tree.optimal |= optimal.map_or(Ok(false), |claim| claim.parse("true or false"))?;
    let scopes = [("plane", Scope::Plane), ("hanan-grid", Scope::HananGrid)];
    tree.scope = scope.map(|scope| scope.choice(&scopes)).transpose()?.or(tree.scope);
    Ok(tree)
}

pub(crate) fn submission(object: &Object, net: View) -> Parsed<Submission> {
    let value = object.value;
    let [wires, nodes, edges, length, depth, optimal, scope] =
        object.fields(["wires", "nodes", forms_of(net)[3], "length", "depth", "optimal", "scope"])?;
    if let Some(field) = wires.or(nodes).filter(|_| net.as_net().is_none()) {
        return Err(field.error(if net.as_layered().is_some() {
            TreeError::NotOnLayers
        } else {
            TreeError::OfPlane
        }));
    }
    let submission = match (wires, nodes, edges) {
        (.., Some(segments)) if net.as_layered().is_some() => json_layered::tree(segments)?,
        (.., Some(edges)) if net.as_net().is_none() => json_graph::tree(edges)?,
        (Some(wires), None, None) => Submission::from_wires(match integer_rows(wires.text()) {
            Some(wires) => wires,
            None => {
                wires.list("a list of wires", |wire| wire.tuple("a wire [x1, y1, x2, y2]", coordinate))?
            }
        }),
        (_, nodes, Some(edges)) if wires.is_none() || is_label(value) => Submission::from_topology(
            nodes.map(points).transpose()?,
            edges.list("a list of edges", |edge| edge.tuple("an edge [i, j]", Value::index))?,
        ),
        // A tree that is `null` is none, whatever length stands beside it.
        (None, None, None) if object.has_key(&forms_of(net)) => {
            return Ok(Submission::default());
        }
        (None, None, None) if length.is_some() => Submission::default(),
        _ if net.as_net().is_some() => return Err(value.expected(TREE)),
        _ => return Err(value.expected(&format!("a tree: an object with `{}`", forms_of(net)[3]))),
    };
    let submission = with_claims(submission, [length, depth, optimal, scope])?;
    submission.suits(net).map_err(|cause| value.error(cause))?;
    Ok(submission)
}

/// A line of `solve --topology` has its tree in both forms.
fn is_label(value: Value) -> bool {
    matches!(value.fields(TREE, ["steiner_points"]), Ok([Some(_)]))
}
