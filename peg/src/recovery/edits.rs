//! Turns a repair into edits of the text, spaced as its neighbours are.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use super::cost::{Class, Gap, Judge, indentation, line_end, line_start, read_whole};
use super::repair::{Change, Diagnosis, Repair};
use crate::Edit;
use crate::ids::TerminalId;

/// `None` if some of the text is unknown, as that of a missing name is.
pub(super) fn edits(judge: &mut Judge<'_>, repair: &Repair) -> Option<Vec<Edit>> {
    match repair.diagnosis {
        _ if !repair.edits.is_empty() => Some(repair.edits.clone()),
        Diagnosis::Unclosed { opener, own_line: true } => {
            Some(Vec::from([on_own_line(judge, repair.changes.last()?, opener)?]))
        }
        // A line break that goes back inside the brackets is no edit.
        Diagnosis::Unclosed { .. } => {
            Some(Vec::from([edit(judge, &repair.changes[repair.changes.len() - 1..], false)?]))
        }
        Diagnosis::Indent | Diagnosis::Outdent => {
            super::indenting::reindent(judge.passage, &repair.changes[0], repair.diagnosis)
        }
        Diagnosis::JoinLines | Diagnosis::SplitLine => {
            let (passage, at) = (judge.passage, repair.changes[0].words.start);
            let next = passage.words[at..].iter().find(|word| word.class != Class::Layout)?.span.start;
            let gap = passage.written_before(at)?.span.end..next;
            let new = match repair.diagnosis {
                Diagnosis::JoinLines => " ".into(),
                _ => format!("{}{}", line_break(passage.text, next), indentation(passage.text, next)),
            };
            passage.text[gap.clone()].trim().is_empty().then(|| Vec::from([Edit::new(gap, new)]))
        }
        Diagnosis::Tokens | Diagnosis::Misspelling | Diagnosis::Pair => {
            let in_one_place = repair.changes.chunk_by(|left, right| left.words == right.words);
            in_one_place.map(|changes| edit(judge, changes, repair.diagnosis == Diagnosis::Pair)).collect()
        }
        Diagnosis::KeywordAsName => {
            let (words, name) = (repair.changes[0].words.clone(), repair.changes[0].put);
            let renamed = format!("{}_", judge.passage.text_of(words.clone()));
            (read_whole(judge.vocabulary.scanner, &renamed) == name)
                .then(|| Vec::from([Edit::new(judge.passage.span_of(words), renamed)]))
        }
        _ => None,
    }
}

fn edit(judge: &mut Judge<'_>, changes: &[Change], is_pair: bool) -> Option<Edit> {
    let words = changes[0].words.clone();
    match changes[0].put {
        None => Some(removal(judge, words)),
        Some(terminal) if !words.is_empty() => replacement(judge, words, terminal),
        Some(_) => {
            insertion(judge, words.start, &changes.iter().filter_map(|change| change.put).collect::<Vec<_>>(), is_pair)
        }
    }
}

/// The line break that the text uses.
pub(super) fn line_break(text: &str, near: usize) -> &'static str {
    let previous = line_start(text, near);
    if text[line_end(text, near)..].starts_with("\r\n") || text[..previous].ends_with("\r\n") { "\r\n" } else { "\n" }
}

fn spelling<'a>(judge: &Judge<'a>, terminal: TerminalId) -> Option<&'a str> {
    Some(judge.vocabulary.spelling(terminal)).filter(|spelling| !spelling.is_empty())
}

/// Whether the scanner would cut these two texts apart differently if they touched.
fn fuse(judge: &Judge<'_>, left: &str, right: &str) -> bool {
    const ENOUGH: usize = 8;
    let is_word = |character: char| character.is_alphanumeric() || character == '_';
    let joined = format!("{left}{}", &right[..right.floor_char_boundary(ENOUGH)]);
    let longest = judge.vocabulary.scanner.modes[0].matches(&joined).last().map_or(0, |(_, length)| length);
    !left.is_empty() && (longest > left.len() || left.ends_with(is_word) && right.starts_with(is_word))
}

/// The text of the token that ends at this offset, if it is the last before this word.
fn touching_before<'a>(judge: &Judge<'a>, at: usize, offset: usize) -> &'a str {
    judge
        .passage
        .written_before(at)
        .filter(|word| word.span.end == offset)
        .map_or("", |word| &judge.passage.text[word.span.clone()])
}

/// New text for a span, with a space on each side where it would run into its neighbours.
fn apart(judge: &Judge<'_>, at: usize, span: Range<usize>, new: &str, [before, after]: [bool; 2]) -> Edit {
    let (left, right) = (touching_before(judge, at, span.start), &judge.passage.text[span.end..]);
    let before = before || fuse(judge, left, if new.is_empty() { right } else { new });
    let after = after || fuse(judge, new, right);
    let space = |is_needed: bool| if is_needed { " " } else { "" };
    Edit::new(span, format!("{}{new}{}", space(before), space(after)))
}

fn insertion(judge: &mut Judge<'_>, at: usize, terminals: &[TerminalId], is_pair: bool) -> Option<Edit> {
    // The end of the text closes its last line and its blocks by itself.
    let is_at_end = judge.passage.words[at].span.start == judge.passage.text.len();
    let written = terminals.iter().rposition(|&it| !is_at_end || judge.vocabulary.class(it) != Class::Layout)?;
    let (terminals, mut new) = (&terminals[..=written], String::new());
    for (index, &terminal) in terminals.iter().enumerate() {
        let is_spaced = index > 0
            && (judge.vocabulary.class(terminal) == Class::Keyword
                || fuse(judge, spelling(judge, terminals[index - 1])?, spelling(judge, terminal)?));
        new += if is_spaced { " " } else { "" };
        new += spelling(judge, terminal)?;
    }
    let (passage, next) = (judge.passage, &judge.passage.words[at]);
    let [mut before, mut after] = judge.at(at..at, |site| site.likeliest_gaps(terminals[0]).1);
    match judge.vocabulary.class(terminals[0]) {
        Class::Opener if is_pair => after = Gap::Touch,
        Class::Closer if is_pair => before = Gap::Touch,
        _ => {}
    }
    let is_spaced = |gap| gap != Gap::Touch;
    let last_end = passage.written_before(at).map(|word| word.span.end);
    let starts_line = at.checked_sub(1).is_none_or(|last| passage.words[last].class == Class::Layout);
    let is_closer = judge.vocabulary.class(terminals[0]) == Class::Closer;
    Some(match last_end {
        _ if starts_line => apart(judge, at, next.span.start..next.span.start, &new, [false, is_spaced(after)]),
        Some(end) if next.class == Class::Layout || next.starts_line() && (before != Gap::Break || is_closer) => {
            apart(judge, at, end..end, &new, [is_spaced(before), false])
        }
        Some(end) if !next.starts_line() && passage.text[end..next.span.start].bytes().all(|byte| byte == b' ') => {
            // The spaces that are there are kept if they fit.
            match (is_spaced(before), is_spaced(after), next.span.start - end) {
                (false, true, 1..) => apart(judge, at, end..end, &new, [false; 2]),
                (true, false, 1..) => apart(judge, at, next.span.start..next.span.start, &new, [false; 2]),
                (true, true, 1) => apart(judge, at, end..end, &new, [true, false]),
                (true, true, 2..) => apart(judge, at, end + 1..end + 1, &new, [false; 2]),
                (before, after, _) => apart(judge, at, end..next.span.start, &new, [before, after]),
            }
        }
        _ => apart(judge, at, next.span.start..next.span.start, &new, [false, is_spaced(after)]),
    })
}

fn on_own_line(judge: &Judge<'_>, change: &Change, opener: usize) -> Option<Edit> {
    let (passage, text, at) = (judge.passage, judge.passage.text, change.words.start);
    let (last, next) = (passage.written_before(at)?.span.end, &passage.words[at]);
    let line = format!("{}{}", indentation(text, passage.words[opener].span.start), spelling(judge, change.put?)?);
    let line_break = line_break(text, last);
    // It goes below the rest of the line, unless a token or a comment there goes on past the line's end.
    let rest = &text[last..line_end(text, last)];
    let is_clear = (next.starts_line() || next.class == Class::Layout)
        && is_trivia(judge, rest)
        && text[last + rest.len()..].starts_with(line_break);
    let below = last + rest.len() + line_break.len();
    Some(match is_clear {
        true => Edit::new(below..below, format!("{line}{line_break}")),
        false => Edit::new(
            last..last,
            format!("{line_break}{line}{}", if fuse(judge, &line, &text[last..]) { " " } else { "" }),
        ),
    })
}

fn is_trivia(judge: &Judge<'_>, text: &str) -> bool {
    let tokens = judge.vocabulary.scanner.scan(text);
    tokens.is_ok() && tokens.iter().all(|token| token.is_trivia())
}

fn replacement(judge: &mut Judge<'_>, words: Range<usize>, terminal: TerminalId) -> Option<Edit> {
    let (text, mut span) = (judge.passage.text, judge.passage.span_of(words.clone()));
    if judge.passage.words[words.start].class == Class::Layout {
        return None;
    }
    let class = judge.vocabulary.class(terminal);
    let is_solid = |character: char| !character.is_whitespace();
    let after = class == Class::Keyword
        && judge.passage.words[words.start].class != Class::Name
        && text[span.end..].starts_with(is_solid)
        && !text[span.end..].starts_with([':', ',', ';', ')', ']', '}']);
    // `a: 1` is `a = 1`, and the other way round.
    let is_spaced_after = text[span.end..].starts_with(' ');
    let (old, before) = (&judge.passage.words[words.start], &text[..span.start]);
    let wants_space =
        is_spaced_after && old.gap == Gap::Touch && (old.class, class) == (Class::Separator, Class::Operator);
    let wants_space = wants_space || old.gap == Gap::Touch && (old.class, class) == (Class::Separator, Class::Keyword);
    if is_spaced_after && old.gap == Gap::Space && (old.class, class) == (Class::Operator, Class::Separator) {
        span.start = before.trim_end_matches(' ').len();
    }
    Some(apart(judge, words.start, span, spelling(judge, terminal)?, [wants_space, after]))
}

fn removal(judge: &Judge<'_>, words: Range<usize>) -> Edit {
    let (text, mut span) = (judge.passage.text, judge.passage.span_of(words.clone()));
    let blank = [' ', '\t'];
    let (start, end) = (
        text[..span.start].trim_end_matches(blank).len(),
        text.len() - text[span.end..].trim_start_matches(blank).len(),
    );
    let (starts_line, ends_line) = (start == 0 || text[..start].ends_with('\n'), end == line_end(text, end));
    let is_tight = matches!(judge.passage.words[words.end].class, Class::Closer | Class::Separator);
    match (starts_line, ends_line) {
        (true, _) if text[span.clone()].ends_with('\n') => span.start = start,
        (true, true) => {
            span = start..text.ceil_char_boundary(end + if text[end..].starts_with("\r\n") { 2 } else { 1 })
        }
        (true, false) => span.end = end,
        (false, true) => span.start = start,
        _ if start < span.start && (span.end < end || is_tight) => span.start = start,
        _ if is_tight => span.end = end,
        _ => {}
    }
    apart(judge, words.start, span, "", [false; 2])
}
