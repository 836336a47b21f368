//! What all plots share: axes whose labels neither overlap nor leave the picture, and marks that tell series apart.

use crate::canvas::{escape, fitted, text_width};

const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#8c959f"];
/// Outlines around a point. With the colours they tell 21 series apart, and the first three differ in grey too.
const MARKS: [&str; 3] = ["m-4 -4h8v8h-8z", "m0 -6l6 6l-6 6l-6 -6z", "m0 -6l5.5 10h-11z"];
pub(crate) const LINE_HEIGHT: f64 = 20.0;

/// A place in the picture.
pub(crate) type Place = (f64, f64);

pub(crate) struct Axis {
    /// It may be empty.
    pub name: &'static str,
    pub range: [f64; 2],
    /// In rising order. A label that has no room is left out.
    pub ticks: Vec<(f64, String)>,
}

impl Axis {
    /// Runs over a whole number of round steps, and past zero only if a value does.
    pub fn around(name: &'static str, values: impl Iterator<Item = f64>) -> Self {
        let range = values.map(|value| (value, value)).reduce(|a, b| (a.0.min(b.0), a.1.max(b.1)));
        let (low, high) = range.unwrap_or((0.0, 1.0));
        let wanted = [(high - low) / 5.0, high.abs() / 20.0].into_iter().find(|&step| step > 0.0);
        let wanted = wanted.unwrap_or(0.2).max(1e-13 * high.abs());
        let exponent = wanted.log10().floor();
        let power = 10_f64.powf(exponent);
        let step =
            power * [1.0, 2.0, 5.0].into_iter().find(|factor| factor * power >= wanted).unwrap_or(10.0);
        let first = (low / step - 0.1).floor().max(if low < 0.0 { f64::MIN } else { 0.0 });
        let last = (high / step + 0.1).ceil();
        let places = (-(step.log10() + 1e-9).floor()).max(0.0) as usize;
        let label = |value: f64| match places {
            7.. if value > 0.0 => format!("{:.0}e-{places}", value * 10_f64.powi(places as i32)),
            7.. if value == 0.0 => "0".into(),
            _ => format!("{value:.places$}"),
        };
        let values = (first as i64..=last as i64).map(|count| count as f64 * step);
        Self { name, range: [first * step, last * step], ticks: values.map(|at| (at, label(at))).collect() }
    }

    fn place(&self, value: f64, [from, to]: [f64; 2]) -> f64 {
        from + (value - self.range[0]) / (self.range[1] - self.range[0]) * (to - from)
    }

    fn widest_label(&self) -> f64 {
        self.ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f64::max)
    }

    fn room_for_name(&self) -> f64 {
        if self.name.is_empty() { 0.0 } else { LINE_HEIGHT + 4.0 }
    }
}

/// Two axes under a caption, with margins as wide as their labels need.
pub(crate) struct Chart {
    axes: [Axis; 2],
    /// The axes run from the first of each pair to the second.
    pub across: [f64; 2],
    pub up: [f64; 2],
}

impl Chart {
    pub fn new(across: Axis, up: Axis, width: f64, height: f64) -> Self {
        let overhang = across.widest_label() / 2.0 + 4.0;
        Self {
            across: [(up.room_for_name() + up.widest_label() + 14.0).max(overhang), width - overhang],
            up: [height - across.room_for_name() - 30.0, 40.0],
            axes: [across, up],
        }
    }

    pub fn place(&self, [x, y]: [f64; 2]) -> Place {
        (self.axes[0].place(x, self.across), self.axes[1].place(y, self.up))
    }

    /// The caption, the rules and the labels.
    pub fn frame(&self, caption: &str) -> String {
        let ([across, up], [left, right], [bottom, top]) = (&self.axes, self.across, self.up);
        let mut svg = text((left, 24.0), "start", &fitted(caption, right - left));
        svg += &text((left.midpoint(right), bottom + 42.0), "middle", across.name);
        let name = text((-bottom.midpoint(top), 18.0), "middle", up.name);
        svg += &format!(r#"<g transform="rotate(-90)">{name}</g>"#);
        let (mut rules, mut taken) = (String::new(), f64::MIN);
        for (value, label) in &across.ticks {
            let (x, half) = (across.place(*value, self.across), text_width(label) / 2.0 + 3.0);
            rules += &format!("M{x:.1} {bottom}V{top}");
            if x - half >= taken {
                svg += &text((x, bottom + 20.0), "middle", label);
                taken = x + half;
            }
        }
        taken = f64::MAX;
        for (value, label) in &up.ticks {
            let y = up.place(*value, self.up);
            rules += &format!("M{left:.1} {y:.1}H{right:.1}");
            if y + 16.0 <= taken {
                svg += &text((left - 8.0, y + 4.0), "end", label);
                taken = y;
            }
        }
        svg + &format!(r#"<path class="hatch" fill="none" stroke-opacity=".3" d="{rules}"/>"#)
    }
}

pub(crate) fn text((x, y): Place, anchor: &str, text: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{}</text>"#, escape(text))
}

/// A point of a series. A browser shows its `title`.
pub(crate) fn mark(series: usize, (x, y): Place, title: &str) -> String {
    let (colour, outline) = (COLOURS[series % COLOURS.len()], MARKS[series % MARKS.len()]);
    format!(
        r#"<path fill="none" stroke="{colour}" stroke-width="1.5" d="M{x:.1} {y:.1}{outline}"><title>{}</title></path>"#,
        escape(title)
    )
}

/// Joins the points of a series.
pub(crate) fn line(series: usize, places: impl Iterator<Item = Place>) -> String {
    let points: String = places.map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
    let colour = COLOURS[series % COLOURS.len()];
    format!(r#"<polyline fill="none" stroke="{colour}" stroke-width="1.5" points="{points}"/>"#)
}

/// The marks and names of the series, in as many columns as fit `width`, and the height that they take.
pub(crate) fn legend(names: &[impl AsRef<str>], (left, top): Place, width: f64) -> (String, f64) {
    let widest = names.iter().map(|name| text_width(name.as_ref())).fold(0.0, f64::max);
    let column = (widest + 36.0).min(width);
    let columns = (width / column) as usize;
    let entry = |(series, name): (usize, &_)| {
        let x = left + (series % columns) as f64 * column + 6.0;
        let (y, name) = (top + ((series / columns) as f64 + 0.5) * LINE_HEIGHT, AsRef::<str>::as_ref(name));
        mark(series, (x, y), name) + &text((x + 14.0, y + 4.0), "start", &fitted(name, width - 24.0))
    };
    (names.iter().enumerate().map(entry).collect(), names.len().div_ceil(columns) as f64 * LINE_HEIGHT)
}
