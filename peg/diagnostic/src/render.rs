//! Draws diagnostics with ariadne.
//!
//! ariadne prints a line whole, passes control characters through, breaks lines at more than `\n` and
//! panics on a bad span. So it is given an excerpt that is already clipped and printable, and the
//! excerpt's line numbers are then replaced by the text's.

use alloc::borrow::ToOwned;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};
use core::ops::Range;

use ariadne::{Config, IndexType, Label, Report, ReportKind, Source};

use crate::characters::{DOTTED_CIRCLE, is_combining};
use crate::{Diagnostic, Lines, printable};

/// How many bytes of a long line are shown on each side of a span, and of the span itself.
const CONTEXT: usize = 60;
/// Stands for the file's name in the drawing, whose location is the excerpt's and must be replaced.
const NAME: &str = "\u{1}";

/// Whether a rendering has terminal colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Color {
    /// Plain text.
    Never,
    /// ANSI colours.
    Always,
}

impl Diagnostic {
    /// Draws the diagnostic under its lines of `text`. `name` is the file's.
    pub fn render(&self, name: &str, text: &str, color: Color) -> String {
        Self::render_all([self], name, text, color)
    }

    /// Draws several diagnostics of one text.
    pub fn render_all<'a>(
        diagnostics: impl IntoIterator<Item = &'a Self>,
        name: &str,
        text: &str,
        color: Color,
    ) -> String {
        let mut lines = None;
        let draw =
            |diagnostic: &Self| diagnostic.draw(name, text, lines.get_or_insert_with(|| Lines::new(text)), color);
        diagnostics.into_iter().map(draw).collect()
    }

    fn draw(&self, name: &str, text: &str, lines: &Lines<'_>, color: Color) -> String {
        let location = lines.locate(self.span.start);
        let spans: Vec<_> = [&self.span]
            .into_iter()
            .chain(self.notes.iter().map(|note| &note.span))
            .map(|span| shown(text, span))
            .collect();
        let excerpt = Excerpt::new(text, lines, &spans);

        let tint = if self.is_error() { ariadne::Color::Red } else { ariadne::Color::Yellow };
        let config = Config::new().with_index_type(IndexType::Byte).with_color(color == Color::Always);
        let label = |index: usize, message: &str, tint| {
            Label::new((NAME, excerpt.spans[index].clone())).with_message(printable(message)).with_color(tint)
        };
        let notes =
            self.notes.iter().zip(1..).map(|(note, index)| (index, label(index, &note.message, ariadne::Color::Blue)));
        let mut labels: Vec<_> =
            [(0, label(0, self.label.as_deref().unwrap_or("here"), tint))].into_iter().chain(notes).collect();
        // Labels out of order would be drawn in a frame each.
        labels.sort_by_key(|(index, _)| excerpt.spans[*index].start);
        let mut report = Report::build(ReportKind::Error, (NAME, excerpt.spans[0].clone()))
            .with_config(config)
            .with_labels(labels.into_iter().map(|(_, label)| label));
        self.help.iter().for_each(|help| report.set_help(help.lines().map(printable).collect::<Vec<_>>().join("\n")));

        let source = Source::from(&excerpt.text);
        let mut drawing = Vec::new();
        // Writing to memory cannot fail.
        let _ = report.finish().write((NAME, source), &mut drawing);

        let heading = format!("{}[{}]", self.severity, self.code);
        let heading = match color {
            Color::Always => format!("\x1b[1;{}m{heading}\x1b[0m", if self.is_error() { 31 } else { 33 }),
            Color::Never => heading,
        };
        let mut output = format!("{heading}: {}\n", printable(&self.message));
        for line in String::from_utf8_lossy(&drawing).lines().skip(1) {
            let line = excerpt.renumber(line, color);
            output += &match line.split_once(NAME) {
                Some((before, after)) => {
                    let after =
                        after.trim_start_matches(|character: char| character == ':' || character.is_ascii_digit());
                    format!("{before}{}:{location}{after}\n", printable(name))
                }
                None => format!("{}\n", line.trim_end()),
            };
        }
        output
    }
}

/// The end of the input is drawn after the last thing written, and not on an empty line below it.
fn shown(text: &str, span: &Range<usize>) -> Range<usize> {
    if span.start < text.len() { span.clone() } else { text.trim_end().len()..text.trim_end().len() }
}

/// The parts of a text that some spans need, with a blank line for each gap.
struct Excerpt {
    text: String,
    /// The number in the text of each line here.
    numbers: Vec<usize>,
    /// The same spans in the excerpt, cut at the end of their first line.
    spans: Vec<Range<usize>>,
}

impl Excerpt {
    fn new(text: &str, lines: &Lines<'_>, spans: &[Range<usize>]) -> Self {
        let floor = |offset: usize| text.floor_char_boundary(offset);
        let mut order: Vec<usize> = (0..spans.len()).collect();
        order.sort_by_key(|&index| spans[index].start);
        let line_of = |index: usize| lines.locate(spans[index].start).line;
        let mut excerpt = Self { text: String::new(), numbers: Vec::new(), spans: vec![0..0; spans.len()] };

        for group in order.chunk_by(|&left, &right| line_of(left) == line_of(right)) {
            let number = line_of(group[0]);
            if let Some(&previous) = excerpt.numbers.last() {
                let gap = previous + 1 < number;
                excerpt.text += if gap { "\n\n" } else { "\n" };
                excerpt.numbers.extend(gap.then_some(previous + 1));
            }
            excerpt.numbers.push(number);
            let line = lines.span(number).unwrap_or_default();
            let clip = |index: usize| {
                let start = floor(spans[index].start.min(line.end));
                start..floor(spans[index].end.clamp(start, line.end.min(start + 2 * CONTEXT)))
            };
            // A pointer needs a character with a width to stand under.
            let marks: Vec<usize> = group
                .iter()
                .map(|&index| clip(index).start)
                .filter(|&start| text[start..line.end].starts_with(is_combining))
                .collect();
            let visible = |piece: Range<usize>| -> String {
                let based = text[piece.clone()].char_indices().flat_map(|(offset, character)| {
                    let base = if marks.contains(&(piece.start + offset)) { DOTTED_CIRCLE } else { "" };
                    base.chars().chain([character])
                });
                printable(&based.collect::<String>()).into_owned()
            };
            // The pieces of the line that are shown, each with its offset in the excerpt.
            let mut pieces: Vec<(Range<usize>, usize)> = Vec::new();
            let mut shown = line.start;
            for span in group.iter().map(|&index| clip(index)) {
                let context = if line.len() <= 3 * CONTEXT { line.len() } else { CONTEXT };
                let piece = floor(span.start.saturating_sub(context)).max(shown)
                    ..floor(span.end + context).min(line.end).max(shown);
                if piece.start > shown {
                    excerpt.text.push('…');
                }
                pieces.push((piece.clone(), excerpt.text.len()));
                excerpt.text += &visible(piece.clone());
                shown = piece.end;
            }
            // The space gives a span at the end of the line a character to point at.
            excerpt.text.push(if shown < line.end { '…' } else { ' ' });
            let map = |offset: usize| {
                let piece = pieces.iter().rfind(|(piece, _)| piece.start <= offset);
                piece.map_or(0, |(piece, at)| at + visible(piece.start..offset).len())
            };
            for &index in group {
                let (start, end) = (map(clip(index).start), map(clip(index).end));
                excerpt.spans[index] = start..excerpt.text.ceil_char_boundary(end.max(start + 1));
            }
        }
        excerpt
    }

    /// Redraws the margin of a line of the drawing.
    fn renumber(&self, line: &str, color: Color) -> String {
        let Some((margin, rest)) = line.find(['╭', '│', '┆', '╯']).map(|edge| line.split_at(edge)) else {
            return line.to_owned();
        };
        let width = self.numbers.last().map_or(0, |last| last.to_string().len());
        let visible: String =
            margin.split('\x1b').map(|piece| piece.split_once('m').map_or(piece, |(_, after)| after)).collect();
        let margin = match visible.trim().parse::<usize>().ok().and_then(|number| self.numbers.get(number - 1)) {
            Some(number) => format!(" {number:width$} "),
            None => if rest.starts_with('╯') { "─" } else { " " }.repeat(width + 2),
        };
        format!("{}{margin}{rest}", if color == Color::Always { "\x1b[38;5;246m" } else { "" })
    }
}
