//! No text makes a reader of global routing panic, and a route that is written is read back as it was. A line of `====`
//! parts the files: the design, its `.cap` or LEF, and its routes or guides.
#![no_main]

use hanan_checker::layered::check;
use hanan_formats::{ReadOptions, TreeSource, open_trees, read_bundle};
use hanan_fuzz::exercise;
use hanan_model::{AnyCase, Case, LayeredNet};
use hanan_oracle::design::Totals;

/// A few bytes can announce a grid that takes gigabytes.
const MAX_CELLS: u64 = 1 << 16;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut parts = text.split("====\n").map(str::as_bytes);
    let [design, second, routes] = [(); 3].map(|()| parts.next().unwrap_or_default());
    let mut options = ReadOptions::default();
    options.layered = true;
    for files in [
        [("d.gr", design), ("unused", second)],
        [("d.net", design), ("d.cap", second)],
        [("d.def", design), ("d.lef", second)],
    ] {
        let cases = read_bundle(&files, &options).of_any_kind().flatten();
        follow(
            cases.filter_map(|case| if let AnyCase::Layered(case) = case { Some(case) } else { None }),
            routes,
        );
    }
    let files = [("d.def", design), ("d.lef", second), ("d.guide", routes)];
    options.counts_tracks = true;
    read_bundle(&files, &options).of_any_kind().for_each(drop);
    (options.layered, options.guides, options.routed) =
        (false, Some("d.guide".into()), text.len().is_multiple_of(2));
    for case in read_bundle(&files, &options).of_any_kind().flatten() {
        match case {
            AnyCase::Net(case) => exercise(case),
            AnyCase::Layered(case) => exercise(case),
            AnyCase::Graph(_) => {}
        }
    }
});

fn follow(cases: impl Iterator<Item = Case<LayeredNet>>, routes: &[u8]) -> Option<()> {
    let Ok(TreeSource::Routes(mut file)) = open_trees("routes", std::io::Cursor::new(routes.to_vec())) else {
        cases.for_each(exercise);
        return None;
    };
    let mut all = None;
    for Case { name, net, .. } in cases {
        let grid = &net.berth()?.grid;
        (grid.size().map(u64::from).iter().product::<u64>() <= MAX_CELLS).then_some(())?;
        let Ok(route) = file.route(&name, &net) else { continue };
        all = all.or_else(|| Totals::for_design_of(&net));
        all.as_mut()?.add(&net, &route.spans);
        if let Ok(tree) = check(&net, &route.segments(&net)).into_legal() {
            let spans = grid.spans(tree.segments()).unwrap();
            let draft = file.draft(route.slot, &name, &net, &spans).unwrap();
            assert_eq!(check(&net, &draft.route().segments(&net)).length(), Some(tree.length()));
            file.accept(draft).unwrap();
        }
        exercise(Case { tree: route.answer(&net), ..Case::new(name, net) });
    }
    file.leftovers().unwrap();
    file.write(&mut std::io::sink(), false).unwrap();
    all.as_mut()?.add_leftovers(&file).ok()?;
    all.map(|totals| _ = totals.score())
}
