use serde_json::Value;

use crate::support::*;

/// It joins the pins by a comb on the two lowest layers that go each way, and declines obstacles. With `short`, its
/// stacks stop a layer short of a pin above those.
const ROUTER: &str = r#"
import json, sys
for line in sys.stdin:
    case = json.loads(line)
    if "obstacles" in case or any(len(pin) != 3 or isinstance(pin[0], list) for pin in case["pins"]):
        print("null", flush=True)
        continue
    h, v = (next(at for at, layer in enumerate(case["layers"]) if way in layer) for way in ("horizontal", "vertical"))
    (x0, y0, first), *rest = case["pins"]
    segments = [[x0, y0, first, x0, y0, h]]
    for x, y, layer in rest:
        layer -= "short" in sys.argv and layer > max(h, v)
        segments += [[x0, y0, h, x, y0, h], [x, y0, h, x, y0, v], [x, y0, v, x, y, v], [x, y, v, x, y, layer]]
    print(json.dumps({"segments": segments}), flush=True)
"#;

fn find(finds: Vec<Value>, kind: &str) -> Value {
    finds.into_iter().find(|find| find["meta"]["find"] == kind).unwrap_or_else(|| panic!("no {kind}"))
}

#[test]
fn a_planted_bug_is_found_and_shrunk_to_few_layers() {
    let folder = Folder::new().with("router.py", ROUTER);
    let output = folder
        .run("hunt --router 'python3 router.py short' --layers 6 --tries 120 --json --out finds")
        .exits(1);
    let open = find(output.lines(), "open");
    assert_eq!(open["pins"].as_array().unwrap().len(), 2, "{open}");
    assert!(open["layers"].as_array().unwrap().len() <= 3 && open["via_cost"] == 0, "{open}");
    assert!(output.stderr.contains("declined") && folder.read("finds/open-0.svg").contains("layer 0"));
    assert!(folder.run("check finds/open-0.json").exits(1).stdout.contains("is not connected"));
}

#[test]
fn the_built_in_methods_show_no_fault() {
    assert_eq!(
        Folder::new().run("hunt --method exact --layers 4 --pins 1-5 --tries 150 --json").exits(0).stdout,
        ""
    );
    Folder::new().run("hunt --method refined --layers 4 --pins 1-5 --tries 150").exits(0);
    assert!(
        Folder::new().run("hunt --method flute --layers 4").exits(2).stderr.contains("cannot honour layers")
    );
}
