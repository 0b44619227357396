//! The rules in a language's query: checks their words, and marks what they capture.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::{Diagnostic, Errors, nearest};

use super::read::{Extent, Line, Marked, Source};
use super::{Indent, Refusal, Style, refusal};
use crate::query::{Match, Query, Setting};
use crate::schema::Schema;
use crate::tree::Element;

const PREFIX: &str = "format.";

/// What a capture asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Word {
    /// Something of the gap before it, after it, or both.
    Gap(GapWord, Sides),
    /// Something of all that the match captures with it, from the first to the last.
    Extent(Extent),
    Trailing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum GapWord {
    Space,
    Tight,
    Line,
    Break,
    Keep,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Sides {
    before: bool,
    after: bool,
}

/// Every capture's name, with its meaning.
fn vocabulary() -> impl Iterator<Item = (String, Word)> {
    use {Extent::*, GapWord::*};
    let gaps = [("space", Space), ("tight", Tight), ("line", Line), ("break", Break), ("keep", Keep)];
    let sides = [("", true, true), (".before", true, false), (".after", false, true)];
    let extents = [("group", Group), ("indent", Indent), ("fill", Fill), ("hug", Hug), ("verbatim", Verbatim)];
    let gaps = gaps.into_iter().flat_map(move |(name, word)| {
        sides.map(|(side, before, after)| (format!("{PREFIX}{name}{side}"), Word::Gap(word, Sides { before, after })))
    });
    let others = extents.into_iter().map(|(name, extent)| (name, Word::Extent(extent)));
    gaps.chain(others.chain([("trailing", Word::Trailing)]).map(|(name, word)| (format!("{PREFIX}{name}"), word)))
}

#[derive(Debug)]
pub struct Rules {
    query: Query,
    /// The words that the query uses.
    words: Vec<(String, Word)>,
    /// Whether a predicate may look at a node's text, and so at its white space.
    pub may_read_text: bool,
}

impl Rules {
    pub fn new(schema: Schema<'_>, text: &str) -> Result<(Self, Style), Errors> {
        let mut query = Query::new(schema, text)?;
        let (known, mut words, mut errors) = (Vec::from_iter(vocabulary()), Vec::new(), Vec::new());
        for (name, span) in query.capture_names().filter(|(name, _)| name.starts_with(PREFIX)) {
            match known.iter().find(|(known, _)| known == name) {
                Some(word) => words.push(word.clone()),
                None => errors.push(unknown("capture", name, span, known.iter().map(|(name, _)| &**name))),
            }
        }
        let mut style = Style { width: 80, indent: Indent::Spaces(4) };
        let settings = query.settings().filter(|setting| setting.key.starts_with(PREFIX));
        errors.extend(settings.filter_map(|setting| apply(setting, schema, &mut style).err().map(|error| *error)));
        if !errors.is_empty() {
            errors.sort_by_key(|error| error.span.start);
            return Err(Errors::new(text, errors));
        }
        query.search_only(|name| name.starts_with(PREFIX));
        Ok((Self { query, words, may_read_text: text.contains("match?") || text.contains("eq?") }, style))
    }

    /// Writes what the rules ask for into a source. Of two that disagree on a gap, the later in the query counts.
    pub fn mark<'t>(&'t self, source: &mut Source<'t>) -> Result<(), Refusal> {
        let mut gaps = Vec::new();
        for found in self.query.matches(source.tree.root()) {
            let found = found.map_err(|error| refusal(error.to_string(), 0..0))?;
            let first_extent = source.marked.len();
            for capture in found.captures() {
                let tokens = source.tokens_of(capture.element);
                match self.words.iter().find(|(name, _)| name == capture.name).map(|&(_, word)| word) {
                    _ if tokens.is_empty() => {}
                    Some(Word::Gap(word, Sides { before, after })) => {
                        let sides = [before.then_some(tokens.start), after.then_some(tokens.end)];
                        let spaces = found.setting("format.spaces").and_then(|count| count.parse().ok()).unwrap_or(1);
                        gaps.extend(sides.into_iter().flatten().map(|gap| (found.pattern(), word, gap, spaces)));
                    }
                    Some(Word::Extent(extent)) => extend(source, first_extent, extent, capture.element),
                    Some(Word::Trailing) => source.allow_separator(tokens.start, separator(&found)),
                    None => {}
                }
            }
        }
        // Within a pattern, `space` and `tight` go first, since they also take a gap's line break away.
        gaps.sort_by_key(|&(pattern, word, ..)| (pattern, word as u8));
        for (_, word, gap, spaces) in gaps {
            let gap = &mut source.tokens[gap].gap;
            gap.asked.keeps |= word == GapWord::Keep;
            match word {
                GapWord::Space => (gap.asked.spaces, gap.asked.line) = (Some(spaces), Some(Line::Never)),
                GapWord::Tight => (gap.asked.spaces, gap.asked.line) = (Some(0), Some(Line::Never)),
                GapWord::Line => gap.asked.line = Some(Line::Soft),
                GapWord::Keep if !gap.has_line_break => {}
                GapWord::Break | GapWord::Keep => gap.asked.line = Some(Line::Hard),
            }
        }
        source.marked.sort_by_key(|marked| marked.node);
        Ok(())
    }
}

fn separator<'t>(found: &Match<'t, '_>) -> &'t str {
    found.setting("format.separator").unwrap_or(",")
}

/// Adds an element to the extent that its siblings have in this match, whose extents start at `first`.
fn extend(source: &mut Source<'_>, first: usize, extent: Extent, element: Element<'_>) {
    // To fill a node is to fill its children, and so is anything that is asked of the root.
    let own = element.as_node().filter(|node| extent == Extent::Fill || node.parent().is_none());
    let Some(node) = own.or(element.parent()).map(|node| node.id()) else { return };
    let tokens = source.tokens_of(element);
    match source.marked[first..].iter_mut().rev().find(|it| (it.node, it.extent) == (node, extent)) {
        Some(marked) => marked.tokens.end = tokens.end,
        None => source.marked.push(Marked { node, extent, tokens }),
    }
}

/// Checks a setting, and takes it into the style if it is one of the whole language.
fn apply(Setting { key, value, span, .. }: &Setting, schema: Schema<'_>, style: &mut Style) -> Result<(), Refusal> {
    const KEYS: [&str; 4] = ["format.width", "format.indent", "format.separator", "format.spaces"];
    let bad = |message: &str| Diagnostic::error("bad-query", message.to_owned(), span.clone());
    let is_literal = || schema.language.scanner.terminals.iter().any(|it| !value.is_empty() && it.literal == *value);
    match &key[PREFIX.len()..] {
        "width" => {
            let width = value.parse().ok().filter(|&width| width > 0);
            style.width = width.ok_or_else(|| bad("a width is a number of columns, from 1"))?;
        }
        "indent" => style.indent = value.parse().map_err(bad)?,
        "separator" if !is_literal() => return Err(bad("a separator is a literal of the grammar").into()),
        "spaces" if !matches!(value.parse(), Ok(1..=16u8)) => return Err(bad("there can be 1 to 16 spaces").into()),
        "separator" | "spaces" => {}
        _ => return Err(unknown("setting", key, span.clone(), KEYS.into_iter()).into()),
    }
    Ok(())
}

fn unknown<'a>(what: &str, name: &str, span: Range<usize>, known: impl Iterator<Item = &'a str> + Clone) -> Diagnostic {
    let help = match nearest(name, known.clone()) {
        Some(near) => format!("did you mean `{near}`?"),
        None => format!("there are {}", Vec::from_iter(known.filter(|it| it.matches('.').count() == 1)).join(", ")),
    };
    Diagnostic::error("unknown-name", format!("the formatter knows no {what} `{name}`"), span).with_help(help)
}
