//! Routed metal, statement by statement. Wires are 100 wide, and a micron has 1000 units.

mod flaws;
mod nets;
mod optimum;
mod shapes;

use serde_json::{Value, json};

use super::{assert_has, faults};
use crate::support::Folder;

const TECHNOLOGY: &str = "
LAYER m1 TYPE ROUTING ; DIRECTION HORIZONTAL ; WIDTH 0.1 ; END m1
LAYER cut TYPE CUT ; END cut
LAYER m2 TYPE ROUTING ; DIRECTION VERTICAL ; WIDTH 0.1 ; END m2
LAYER OVERLAP TYPE OVERLAP ; END OVERLAP
VIA v DEFAULT LAYER m1 ; RECT -.05 -.05 .05 .05 ; LAYER cut ; RECT -.03 -.03 .03 .03 ;
  LAYER m2 ; RECT -.05 -.05 .05 .05 ; END v
NONDEFAULTRULE wide LAYER m1 WIDTH 0.5 ; END m1 LAYER m2 WIDTH 0.5 ; END m2 END wide
";
const STRAIGHT: &str = "+ ROUTED m1 ( 0 0 ) ( 4000 * )";

/// The net `n` joins I/O pins at (0, 0) and (4000, 0) on m1. The cell `u` is the macro `c`, at (1000, -1000).
#[derive(Clone, Copy)]
struct Design<'a> {
    lef: &'a str,
    cell: &'a str,
    before: &'a str,
    net: &'a str,
    after: &'a str,
}

const PLAIN: Design = Design { lef: "", cell: "", before: "", net: STRAIGHT, after: "" };

impl Design<'_> {
    fn folder(self) -> Folder {
        let Self { lef, cell, before, net, after } = self;
        let def = format!(
            "VERSION 5.8 ;\nUNITS DISTANCE MICRONS 1000 ;\n{before}
            COMPONENTS 1 ; - u c + PLACED ( 1000 -1000 ) N ; END COMPONENTS
            PINS 2 ;
            - a + NET n + DIRECTION INPUT + LAYER m1 ( -50 -50 ) ( 50 50 ) + PLACED ( 0 0 ) N ;
            - b + NET n + LAYER m1 ( -50 -50 ) ( 50 50 ) + PLACED ( 4000 0 ) N ;
            END PINS
            NETS 1 ; - n ( PIN a ) ( PIN b ) {net} ; END NETS\n{after}\nEND DESIGN\n"
        );
        let lef = format!("MACRO c SIZE 2 BY 2 ; {cell}\nEND c\n{TECHNOLOGY}{lef}\n");
        Folder::new().with("d.def", def).with("d.lef", lef)
    }

    fn verify(self, flags: &str) -> Value {
        let output = self.folder().run(&format!("verify d.def --routed --net n --json {flags}"));
        assert!(output.status < 2, "{output:?}");
        output.lines().remove(0)
    }

    /// The kinds of the faults, and after a slash those of the warnings.
    #[track_caller]
    fn gives(self, kinds: &str) {
        let line = self.verify("");
        let warnings = faults(&json!({"faults": line["warnings"]}));
        let found = format!("{} / {warnings}", faults(&line));
        assert_eq!(found.trim().trim_end_matches('/').trim(), kinds, "{line}");
    }

    #[track_caller]
    fn is_refused(self, flags: &str, cause: &str) {
        assert_has(&self.folder().run(&format!("verify d.def {flags}")).exits(2).stderr, cause);
    }

    fn optimum(self, flags: &str) -> Value {
        self.folder().run(&format!("solve d.def --net n --json {flags}")).exits(0).lines()[0]["length"].take()
    }
}

fn special(wiring: &str) -> String {
    format!("SPECIALNETS 1 ; - vdd + USE POWER {wiring} ; END SPECIALNETS")
}
