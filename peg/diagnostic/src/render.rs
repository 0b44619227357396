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
/// How many lines of one span are shown. A longer one loses its middle.
const MAX_LINES: usize = 40;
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
        let tint = if self.is_error() { ariadne::Color::Red } else { ariadne::Color::Yellow };
        let own = Mark { span: &self.span, message: self.label.as_deref().unwrap_or("here"), tint };
        let notes = self.notes.iter().map(|note| Mark::note(&note.span, &note.message));
        let mut frames = vec![Frame::new(name, text, lines, [own].into_iter().chain(notes).collect())];
        for notes in self.file_notes.chunk_by(|left, right| (&left.file, &left.text) == (&right.file, &right.text)) {
            let marks = notes.iter().map(|note| Mark::note(&note.span, &note.message)).collect();
            frames.push(Frame::new(&notes[0].file, &notes[0].text, &Lines::new(&notes[0].text), marks));
        }

        let heading = format!("{}[{}]", self.severity, self.code);
        let heading = match color {
            Color::Always => format!("\x1b[1;{}m{heading}\x1b[0m", if self.is_error() { 31 } else { 33 }),
            Color::Never => heading,
        };
        let mut rows = vec![format!("{heading}: {}", printable(&self.message))];
        let last_number = frames.iter().filter_map(|frame| frame.excerpt.numbers.last()).max();
        let width = last_number.map_or(0, |number| number.to_string().len());
        for (index, frame) in frames.iter().enumerate() {
            let mut drawn = frame.draw(self.help.as_deref().filter(|_| index + 1 == frames.len()), width, color);
            // The frames share one border.
            if index > 0 {
                rows.pop();
                drawn[0] = drawn[0].replacen('╭', "├", 1);
            }
            rows.extend(drawn);
        }
        rows.join("\n") + "\n"
    }
}

/// A span with its words.
struct Mark<'a> {
    span: &'a Range<usize>,
    message: &'a str,
    tint: ariadne::Color,
}

impl<'a> Mark<'a> {
    fn note(span: &'a Range<usize>, message: &'a str) -> Self {
        Self { span, message, tint: ariadne::Color::Blue }
    }
}

/// The marks that are in one file.
struct Frame<'a> {
    /// The file's name, and the place of the first mark.
    title: String,
    excerpt: Excerpt,
    /// Each with the indices of its spans in the excerpt, of which there is one for each line.
    marks: Vec<(Mark<'a>, Range<usize>)>,
}

impl<'a> Frame<'a> {
    fn new(name: &str, text: &str, lines: &Lines<'_>, marks: Vec<Mark<'a>>) -> Self {
        let title = format!("{}:{}", printable(name), lines.locate(marks[0].span.start));
        let mut spans = Vec::new();
        let split = |mark: Mark<'a>| {
            let first = spans.len();
            spans.extend(by_line(text, lines, shown(text, mark.span)));
            (mark, first..spans.len())
        };
        let marks = marks.into_iter().map(split).collect();
        Self { title, excerpt: Excerpt::new(text, lines, &spans), marks }
    }

    /// Its rows, with line numbers of this width.
    fn draw(&self, help: Option<&str>, width: usize, color: Color) -> Vec<String> {
        let mut labels = Vec::new();
        for (mark, indices) in &self.marks {
            let spans = &self.excerpt.spans[indices.clone()];
            let label = |span: Range<usize>| Label::new((NAME, span)).with_color(mark.tint);
            let whole = spans[0].start..spans[spans.len() - 1].end;
            labels.push((whole.start, label(whole).with_message(printable(mark.message))));
            // ariadne leaves out the lines that have no label, and draws nothing for a label that has no words.
            let inner = spans.get(1..spans.len() - 1).unwrap_or_default();
            labels.extend(inner.iter().map(|span| (span.start, label(span.clone()))));
        }
        // Labels out of order would be drawn in a frame each.
        labels.sort_by_key(|&(start, _)| start);
        let mut report = Report::build(ReportKind::Error, (NAME, self.excerpt.spans[0].clone()))
            .with_config(Config::new().with_index_type(IndexType::Byte).with_color(color == Color::Always))
            .with_labels(labels.into_iter().map(|(_, label)| label));
        help.iter().for_each(|help| report.set_help(help.lines().map(printable).collect::<Vec<_>>().join("\n")));

        let mut drawing = Vec::new();
        // Writing to memory cannot fail.
        let _ = report.finish().write((NAME, Source::from(&self.excerpt.text)), &mut drawing);
        let row = |line: &str| {
            let line = self.excerpt.renumber(line, width, color);
            let Some((before, after)) = line.split_once(NAME) else { return line.trim_end().to_owned() };
            let after = after.trim_start_matches(|character: char| character == ':' || character.is_ascii_digit());
            format!("{before}{}{after}", self.title)
        };
        String::from_utf8_lossy(&drawing).lines().skip(1).map(row).collect()
    }
}

/// A span of one line as it is. Of a longer one, its first character, the start of each line inside, and its last
/// character. White space at its end does not count.
fn by_line(text: &str, lines: &Lines<'_>, span: Range<usize>) -> Vec<Range<usize>> {
    let end = text[..text.floor_char_boundary(span.end)].trim_end().len();
    let (first, last) = (lines.locate(span.start).line, lines.locate(end).line);
    if last <= first {
        return vec![span];
    }
    let inner = (first + 1..last).filter(|line| (line - first).min(last - line) < MAX_LINES / 2);
    let starts = inner.filter_map(|line| lines.span(line)).map(|line| line.start);
    let points = [span.start].into_iter().chain(starts).chain([text.floor_char_boundary(end - 1)]);
    points.map(|point| point..point).collect()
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
    fn renumber(&self, line: &str, width: usize, color: Color) -> String {
        let Some((margin, rest)) = line.find(['╭', '│', '┆', '╯']).map(|edge| line.split_at(edge)) else {
            return line.to_owned();
        };
        let visible: String =
            margin.split('\x1b').map(|piece| piece.split_once('m').map_or(piece, |(_, after)| after)).collect();
        let margin = match visible.trim().parse::<usize>().ok().and_then(|number| self.numbers.get(number - 1)) {
            Some(number) => format!(" {number:width$} "),
            None => if rest.starts_with('╯') { "─" } else { " " }.repeat(width + 2),
        };
        format!("{}{margin}{rest}", if color == Color::Always { "\x1b[38;5;246m" } else { "" })
    }
}
