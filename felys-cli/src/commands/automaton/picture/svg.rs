//! Draws an automaton once its states and arrows are placed.

use std::fmt::Write;

use felys_lexer::automata::Nfa;
use layout::core::geometry::Point;
use unicode_width::UnicodeWidthStr;

use super::layout::{Link, MAX_ARROWS, MAX_BENDS, MAX_STATES, place};
use super::{Arrow, arrows, caption};
use crate::output::Failure;

const RADIUS: f64 = 19.0;
/// How far a loop and its label rise above a state's centre, and a caption hangs below it.
const LOOP_HEIGHT: f64 = 62.0;
const CAPTION_HEIGHT: f64 = 36.0;
const LINE_HEIGHT: f64 = 17.0;
const CHARACTER_WIDTH: f64 = 8.0;
const HEAD_LENGTH: f64 = 9.0;
const START_LENGTH: f64 = 28.0;
const MARGIN: f64 = 10.0;
const INK: &str = "#475569";

pub fn svg(nfa: &Nfa, tokens: &[String]) -> Result<String, Failure> {
    let too_large = || {
        let limit = format!("{MAX_STATES} states, {MAX_ARROWS} arrows or {MAX_BENDS} bends in them");
        Failure::new(format!("the picture is over the limit of {limit}"))
            .with_help("use `--format dot`, or `--format table`")
    };
    let count = nfa.states().len();
    if count > MAX_STATES {
        return Err(too_large());
    }
    let (loops, arrows): (Vec<Arrow>, Vec<Arrow>) = arrows(nfa).into_iter().partition(|arrow| arrow.from == arrow.to);
    let around = |state| loops.iter().find(|arrow| arrow.from == state).map(|arrow| &*arrow.label);
    let size = |state| {
        let (above, below) = (around(state), caption(nfa, state, tokens));
        let least = 2.0 * (RADIUS + if state == nfa.start() { START_LENGTH / 2.0 } else { HEAD_LENGTH });
        let width = above.into_iter().chain(below.as_deref()).map(text_width).fold(least, f64::max);
        Point::new(width, 2.0 * above.map(|_| LOOP_HEIGHT).or(below.map(|_| CAPTION_HEIGHT)).unwrap_or(RADIUS))
    };
    // A label stands on its arrow, which runs through the middle of the box.
    let link = |arrow: &Arrow| Link {
        from: arrow.from,
        to: arrow.to,
        label: Point::new(text_width(&arrow.label), 2.0 * LINE_HEIGHT),
    };
    let (sizes, links): (Vec<Point>, Vec<Link>) = ((0..count).map(size).collect(), arrows.iter().map(link).collect());
    let placed = place(&sizes, nfa.start(), &links).ok_or_else(too_large)?;

    let mut canvas = Canvas::default();
    for (arrow, route) in arrows.iter().zip(&placed.routes) {
        canvas.arrow(placed.states[arrow.from], &route.bends, placed.states[arrow.to]);
        canvas.text(route.label.add(Point::new(0.0, -6.0)), &arrow.label, "#0f172a");
    }
    for (index, (state, &centre)) in nfa.states().iter().zip(&placed.states).enumerate() {
        let at = |x, y| centre.add(Point::new(x, y));
        if index == nfa.start() {
            canvas.line(&[at(-RADIUS - START_LENGTH, 0.0), at(-RADIUS - 20.0, 0.0), at(-RADIUS - 15.0, 0.0)], centre);
        }
        if let Some(label) = around(index) {
            canvas.line(&[at(-6.0, -18.0), at(-22.0, -52.0), at(16.0, -52.0)], centre);
            canvas.text(at(0.0, -50.0), label, "#0f172a");
        }
        caption(nfa, index, tokens).iter().for_each(|token| canvas.text(at(0.0, RADIUS + 15.0), token, "#0f766e"));
        canvas.circle(centre, RADIUS, state.accepts.map_or("#eef2ff", |_| "#d1fae5"));
        state.accepts.iter().for_each(|_| canvas.circle(centre, RADIUS - 4.0, "none"));
        canvas.text(at(0.0, 4.5), &state.number.to_string(), "#0f172a");
    }
    Ok(canvas.finish())
}

fn text_width(text: &str) -> f64 {
    text.width() as f64 * CHARACTER_WIDTH
}

/// The point at this distance from `from`, on the way to `to`.
fn towards(from: Point, to: Point, distance: f64) -> Point {
    from.add(to.sub(from).scale(distance / from.distance_to(to).max(1.0)))
}

/// The point off a state's rim that an arrow passes on its way to a bend. It keeps to the sides, clear of
/// the loop above and the caption below.
fn approach(state: Point, bend: Point) -> Point {
    let Point { x, y } = bend.sub(state);
    let angle = (y / (0.6 * x.abs())).atan() * 0.62;
    state.add(Point::new(angle.cos() * x.signum(), angle.sin()).scale(RADIUS + HEAD_LENGTH + 5.0))
}

fn pairs(points: &[Point]) -> String {
    points.iter().map(|point| format!("{:.1},{:.1}", point.x, point.y)).collect::<Vec<_>>().join(" ")
}

#[derive(Default)]
struct Canvas {
    shapes: String,
    /// Drawn last, so that no line runs over them.
    texts: String,
    /// The points that the picture must hold.
    extent: Vec<Point>,
}

impl Canvas {
    fn circle(&mut self, centre: Point, radius: f64, fill: &str) {
        self.extent.extend([centre.sub(Point::splat(radius)), centre.add(Point::splat(radius))]);
        let _ =
            writeln!(self.shapes, r#"<circle cx="{:.1}" cy="{:.1}" r="{radius}" fill="{fill}"/>"#, centre.x, centre.y);
    }

    fn text(&mut self, at: Point, text: &str, color: &str) {
        let half = text_width(text) / 2.0;
        self.extent.extend([at.sub(Point::new(half, LINE_HEIGHT - 4.0)), at.add(Point::new(half, 4.0))]);
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        // XML cannot hold these two at all.
        let text = text.replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
        let _ = writeln!(self.texts, r#"<text x="{:.1}" y="{:.1}" fill="{color}">{text}</text>"#, at.x, at.y);
    }

    /// From the rim of one state to that of another, level at each bend.
    fn arrow(&mut self, from: Point, bends: &[Point], to: Point) {
        let level = |bend: Point, other: Point| Point::new((bend.x + other.x) / 2.0, bend.y);
        let (first, last) = (bends[0], bends[bends.len() - 1]);
        let (exit, entry) = (approach(from, first), approach(to, last));
        let mut curve = vec![towards(from, exit, RADIUS), exit, level(first, exit), first];
        curve.extend(bends.windows(2).flat_map(|pair| [level(pair[0], pair[1]), level(pair[1], pair[0]), pair[1]]));
        curve.extend([level(last, entry), entry]);
        self.line(&curve, to);
    }

    /// Cubic curves, the last of which lacks its end: that is an arrowhead on the rim of the state at `to`.
    fn line(&mut self, curve: &[Point], to: Point) {
        let control = curve[curve.len() - 1];
        let (tip, base) = (towards(to, control, RADIUS + 1.0), towards(to, control, RADIUS + HEAD_LENGTH));
        let wing = Point::new(tip.y - base.y, base.x - tip.x).scale(0.4);
        self.extent.extend(curve);
        let (start, rest) = (pairs(&curve[..1]), pairs(&[&curve[1..], &[base]].concat()));
        let head = pairs(&[tip, base.add(wing), base.sub(wing)]);
        let _ = writeln!(self.shapes, r#"<path d="M{start} C{rest}"/><polygon points="{head}" fill="{INK}"/>"#);
    }

    fn finish(self) -> String {
        let corner = |pick: fn(f64, f64) -> f64| {
            let corner = self.extent.iter().copied().reduce(|a, b| Point::new(pick(a.x, b.x), pick(a.y, b.y)));
            corner.unwrap_or_else(Point::zero)
        };
        let Point { x, y } = corner(f64::min).sub(Point::splat(MARGIN));
        let Point { x: width, y: height } = corner(f64::max).sub(corner(f64::min)).add(Point::splat(2.0 * MARGIN));
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0}" height="{height:.0}" viewBox="{x:.0} {y:.0} {width:.0} {height:.0}">
<rect x="{x:.0}" y="{y:.0}" width="{width:.0}" height="{height:.0}" fill="#fff"/>
<g fill="none" stroke="{INK}" stroke-width="1.3" stroke-linejoin="round">
{}</g>
<g font-family="ui-monospace, 'DejaVu Sans Mono', Menlo, Consolas, monospace" font-size="13" text-anchor="middle">
{}</g>
</svg>
"##,
            self.shapes, self.texts
        )
    }
}
