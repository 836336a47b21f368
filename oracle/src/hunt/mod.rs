//! Searches for nets on which a router fails or is worst, and shrinks each find.
//!
//! The tries go round families of nets that tend to break routers. Between them, a hill climb changes the
//! net with the worst gap so far. Some nets are asked again in disguise, which must not change the length.
//! The first net to show each kind of fault is shrunk at once, and the lesser finds at the end.
//!
//! ```
//! use hanan_oracle::{Method, hunt::Hunt};
//!
//! let (mut hunt, mut finds) = (Hunt::default(), Vec::new());
//! (hunt.tries, hunt.pins) = (200, 1..=5);
//! hunt.method(Method::named("prim").unwrap(), |find| finds.push(find));
//! let smallest = finds.iter().find(|find| find.kind == "gap").unwrap();
//! assert_eq!(smallest.case.net.pins().len(), 3);
//! ```

mod game;
mod layers;
mod nets;
mod plan;
mod search;
mod shrink;
mod sketch;
mod subject;

use std::time::Duration;

use hanan_model::{Case, Net};

use crate::Method;
pub use game::Game;
pub use plan::{Find, Hunt, Reply, Tally};
use subject::Subject;

impl Hunt {
    /// Hunts a method, on the nets that it takes, and holds it to its promises.
    pub fn method(&self, method: Method, on_find: impl FnMut(Find)) -> Tally {
        self.method_on::<Net>(method, on_find)
    }

    /// The same, on nets of any kind.
    pub fn method_on<K: Game>(&self, method: Method, mut on_find: impl FnMut(Find<K>)) -> Tally {
        let most = method.max_pins().unwrap_or(usize::MAX);
        let hunt = Self {
            obstacles: self.obstacles && (method.takes_obstacles() || K::IS_LAYERED),
            limits: self.limits && method.takes_limits(),
            pins: most.min(*self.pins.start())..=most.min(*self.pins.end()),
            ..self.clone()
        };
        search::run(&hunt, Subject::Method(method), &mut on_find)
    }

    /// Hunts a router. `route` gets a case, and the time after which it should answer with a time-out.
    pub fn router(&self, route: impl FnMut(&Case, Duration) -> Reply, on_find: impl FnMut(Find)) -> Tally {
        self.router_on::<Net>(route, on_find)
    }

    /// The same, on nets of any kind.
    pub fn router_on<K: Game>(
        &self,
        mut route: impl FnMut(&Case<K>, Duration) -> Reply,
        mut on_find: impl FnMut(Find<K>),
    ) -> Tally {
        search::run(self, Subject::Router(&mut route), &mut on_find)
    }
}
