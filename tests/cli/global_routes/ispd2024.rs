use super::{assert_has, results};
use crate::support::Folder;

/// The centres of the columns are at 0, 20 and 60, and those of the rows at 0, 20 and 40.
const CAP: &str = "3 3 3\n0.1 4 9 2 1\n20 40\n20 20\n\
                   M1 0 1\n5 5 5\n5 5 5\n5 5 5\nM2 1 1\n1 1 1\n1 1 1\n0 0 0\nM3 0 1\n1 1 0\n0.5 0 0\n1.0 1 0\n";
const NETS: &str =
    "a\n(\n[(0, 0, 1)]\n[(0, 2, 1), (1, 2, 0)]\n)\nb\n(\n[(0, 1, 0), (0, 1, 2)]\n[(0, 1, 2)]\n)\n";
const ROUTE: &str = "a\n(\n0 1 0 0 1 2\n0 1 2 2 1 2\n2 1 0 2 1 2\n)\n";
const VERIFY: &str = "verify d.net --trees d.route --json";
/// `a` may go down a row, and end on its second pin's other access point: 8 for wire and 3 vias.
const RESULTS: [&str; 2] = ["a 20 22", "b 0 0"];

fn design(nets: &str, routes: &str) -> Folder {
    Folder::new().with("d.cap", CAP).with("d.net", nets).with("d.route", routes)
}

/// With the lowest row of M3 closed, `a` can go down only in the last column.
fn with_one_best_route() -> String {
    CAP.replace("1 1 0\n0.5", "0 0 0\n0.5")
}

#[test]
fn the_score_is_the_contests() {
    let output = design(NETS, ROUTE).run(VERIFY).exits(0);
    assert_eq!(results(&output), RESULTS);
    // The bare vias put a half on four edges of M2, and its other two are empty. The wire is over on both its edges.
    let [m2, m3] = [
        4.0 * (-0.25_f64).exp() + 2.0 * (-0.5_f64).exp(),
        4.0 * (-0.5_f64).exp() + 0.25_f64.exp() + 1.5_f64.exp(),
    ];
    assert_has(&output.stderr, &format!("6 for wire, 16 for vias and {:.4} for overflow", 2.0 * m2 + m3));
    assert_has(&output.stderr, "overflow 1.5 on 2 edges, at most 1 on one");
    let other_costs = design(NETS, ROUTE).run(&format!("{VERIFY} --via-cost 1")).exits(0);
    assert_eq!(results(&other_costs)[0], "a 10 10");
    assert_has(&other_costs.stderr, "6 for wire, 16 for vias and");
}

#[test]
fn each_dialect_is_read_and_written() {
    let of_2025 = NETS.replace("[(", "u1/q[3], -0.25, [(");
    for (nets, routes, line) in [
        (NETS, ROUTE, "2 0 1 2 1 1"),
        (
            NETS,
            "a\n(\n0 1 0 1 metal1\n0 1 0 1 metal2\n0 1 2 1 metal3\n2 1 2 1 metal2\n2 1 2 1 metal1\n)\n",
            "2 0 2 1 M2",
        ),
        (
            &of_2025,
            "a\n(\n10 30 M1 10 30 M3\n70 30 M3 10 30 M3\n70 30 M3 70 30 M2\n70 30 M2 70 30 M1\n)\n",
            "70 10 M2 70 30 M2",
        ),
    ] {
        let folder = design(&nets.replace('\n', "\r\n"), routes).with("d.cap", with_one_best_route());
        assert_eq!(results(&folder.run(VERIFY).exits(0)), RESULTS);
        folder.run("improve d.net --trees d.route --out e.route").exits(0);
        assert_has(&folder.read("e.route"), line);
        let after = folder.run("verify d.net --trees e.route --json").exits(0);
        assert_eq!(results(&after)[0], "a 20 20");
        assert_has(&after.stderr, "overflow 1.5 on 2 edges");
    }
}

#[test]
fn a_cheaper_route_may_raise_the_score_unless_that_is_to_be_kept() {
    // `a` would fill an edge of M2, where it now takes half of two.
    let folder = design(NETS, ROUTE).with("d.cap", with_one_best_route().replace("9 2 1", "9 50 1"));
    let improve = |flag: &str| {
        folder.run(&format!("improve d.net --trees d.route --out e.route --json {flag}")).exits(0)
    };
    assert_has(&improve("").stderr, "the score has risen");
    assert_eq!(improve("--keep-score").lines()[0]["replaced"], 0);
    let gain = design(NETS, ROUTE).run("improve d.net --trees d.route --out e.route --json --keep-score");
    assert_eq!(gain.exits(0).lines()[0]["after"]["cost"], 20);
}

#[test]
fn pins_that_share_a_cell_keep_a_via() {
    let folder = design(NETS, &format!("{ROUTE}b\n(\n1 2 0 1 2 2\n)\n"));
    folder.run("improve d.net --trees d.route --out e.route --net b").exits(0);
    assert_eq!(folder.read("e.route"), format!("{ROUTE}b\n(\n1 2 0 1 2 1\n)\n"));
}

#[test]
fn costs_from_doubles_are_read_and_the_capacities_are_never_overwritten() {
    let folder = design(NETS, ROUTE).with("d.cap", CAP.replace("0.1 4", "0.0013157894736842105 4"));
    let output = folder.run(VERIFY).exits(0);
    assert_has(&output.stderr, "rounded to 12 places");
    assert_has(&output.stderr, "0.07894736842105263 for wire, 16 for vias");
    assert_has(&folder.run("improve d.net --trees d.route --out d.cap").exits(2).stderr, "also reads it");
}

#[test]
fn stubs_in_neighbouring_cells_and_a_way_through_a_pin_join_nothing() {
    let stubs = design("a\n(\n[(0, 0, 0)]\n[(0, 0, 1)]\n)\n", "a\n(\n0 0 0 0 0 1\n0 1 0 0 1 1\n)\n")
        .run(VERIFY)
        .exits(1);
    assert_has(&results(&stubs)[0], "a 10 8 open");
    let nets = "a\n(\n[(1, 0, 0)]\n[(1, 0, 1), (1, 2, 1)]\n[(1, 2, 2)]\n)\n";
    assert_has(
        &results(&design(nets, "a\n(\n0 0 1 0 1 1\n2 1 1 2 2 1\n)\n").run(VERIFY).exits(1))[0],
        "a 18 4 open",
    );
    let lowest = design(NETS, "a\n(\n0 1 0 2 1 0\n)\n").run(VERIFY).exits(1);
    assert_has(&lowest.stdout, "the wire from (0, 1) on M1 (layer 0) is horizontal");
}

#[test]
fn bad_files_are_refused_with_their_line() {
    for (name, text, words) in [
        ("d.cap", CAP.replace("20 40", "20"), "d.cap:3: expected 2 lengths of horizontal edges, but found 1"),
        ("d.cap", CAP.replace("20 40", "20 0"), "d.cap:3: lengths of edges are above zero"),
        ("d.cap", CAP.replace("0.5 0 0\n", ""), "is it cut off?"),
        ("d.cap", CAP.replace("0.5", "nan"), "d.cap:15: `nan` among the capacities"),
        ("d.net", NETS.replace("(1, 2, 0)", "(1, 3, 0)"), "d.net:4: the access point (1, 3, 0) is outside"),
        ("d.net", NETS.replace("(0, 0, 1)]", "(0, 0, 1)"), "d.net:3: expected a pin's access points"),
        ("d.route", ROUTE.replace("0 1 0 0 1 2", "0 1 0 0 1 3"), "d.route:3: there is no layer 3"),
        ("d.route", ROUTE.replace(")", "b\n(\n)"), "d.route:7: the net on line 1 lacks its `)`"),
        ("d.route", "a\n(\n0 1 M1 0 1 M2\n)\n".into(), "d.route:3: (0, 1) is not the centre of a cell"),
    ] {
        assert_has(&design(NETS, ROUTE).with(name, text).run(VERIFY).exits(2).stderr, words);
    }
    let apart = Folder::new().with("d.net", NETS).with("other.cap", CAP);
    assert_has(&apart.run("solve d.net").exits(2).stderr, "give the capacities with --cap");
    apart.run("solve d.net --cap other.cap").exits(0);
}
