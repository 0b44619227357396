//! Turns a repair into edits of the text, spaced as its neighbours are.

use alloc::string::String;
use alloc::vec::Vec;
use alloc::{format, vec};
use core::ops::Range;

use felys_diagnostic::Edit;

use super::vocabulary::read_whole;
use super::window::{Gap, indentation, is_in_word, line_end, line_start, width};
use super::{Adviser, Change, Class, Diagnosis, ErrorWindow, Repair, Vocabulary};
use crate::ids::TerminalId;

/// For a text that has no indented line to go by.
const USUAL_INDENT: &str = "    ";

/// `None` if some of the text is unknown, as that of a missing name is.
pub(super) fn edits(adviser: &Adviser<'_>, window: &ErrorWindow<'_>, repair: &Repair) -> Option<Vec<Edit>> {
    let editor = Editor { adviser, vocabulary: &adviser.vocabulary, window, text: window.text };
    let (first, last) = (&repair.changes[0], &repair.changes[repair.changes.len() - 1..]);
    let edit = match repair.diagnosis {
        _ if !repair.edits.is_empty() => return Some(repair.edits.clone()),
        Diagnosis::Tokens | Diagnosis::Misspelling | Diagnosis::Synonym | Diagnosis::Pair => {
            let in_one_place = repair.changes.chunk_by(|left, right| left.tokens == right.tokens);
            return in_one_place.map(|changes| editor.edit(changes, repair.diagnosis == Diagnosis::Pair)).collect();
        }
        Diagnosis::Indent | Diagnosis::Outdent => return editor.reindent(first, repair.diagnosis),
        // A line break that goes back inside the brackets is no edit.
        Diagnosis::Unclosed { own_line: false, .. } => editor.edit(last, false)?,
        Diagnosis::Unclosed { opener, .. } => editor.on_own_line(&last[0], opener)?,
        Diagnosis::JoinLines | Diagnosis::SplitLine => {
            let (text, next) = (window.text, window.tokens[window.written_from(first.tokens.start)?].span.start);
            let gap = Some(window.written_before(first.tokens.start)?.span.end..next);
            let new_line = || [line_break(text, next), indentation(text, next)].concat();
            let new = if repair.diagnosis == Diagnosis::JoinLines { " ".into() } else { new_line() };
            Edit::new(gap.filter(|gap| text[gap.clone()].trim().is_empty())?, new)
        }
        Diagnosis::KeywordAsName => {
            let renamed = Some(format!("{}_", window.text_at(first.tokens.start)));
            Edit::new(first.span(window)?, renamed.filter(|it| read_whole(editor.vocabulary.scanner, it) == first.put)?)
        }
        _ => return None,
    };
    Some(vec![edit])
}

/// The line break that the text uses.
fn line_break(text: &str, near: usize) -> &'static str {
    let previous = line_start(text, near);
    if text[line_end(text, near)..].starts_with("\r\n") || text[..previous].ends_with("\r\n") { "\r\n" } else { "\n" }
}

struct Editor<'a> {
    adviser: &'a Adviser<'a>,
    vocabulary: &'a Vocabulary<'a>,
    window: &'a ErrorWindow<'a>,
    text: &'a str,
}

impl Editor<'_> {
    fn edit(&self, changes: &[Change], is_pair: bool) -> Option<Edit> {
        let tokens = changes[0].tokens.clone();
        match changes[0].put {
            None => Some(self.removal(tokens)),
            Some(terminal) if !tokens.is_empty() => self.replacement(tokens, terminal),
            Some(_) => self.insertion(tokens.start, &Vec::from_iter(changes.iter().filter_map(|it| it.put)), is_pair),
        }
    }

    fn spelling(&self, terminal: TerminalId) -> Option<&str> {
        Some(self.vocabulary.spelling(terminal)).filter(|spelling| !spelling.is_empty())
    }

    /// Whether the scanner would cut these two texts apart differently if they touched.
    fn would_fuse(&self, left: &str, right: &str) -> bool {
        const ENOUGH: usize = 8;
        let joined = format!("{left}{}", &right[..right.floor_char_boundary(ENOUGH)]);
        let longest = self.vocabulary.scanner.modes[0].matches(&joined).last().map_or(0, |(_, length)| length);
        !left.is_empty() && (longest > left.len() || left.ends_with(is_in_word) && right.starts_with(is_in_word))
    }

    /// New text for a span before the token `at`, with a space on each side where that is asked for or needed.
    fn spaced(&self, at: usize, span: Range<usize>, new: &str, [before, after]: [bool; 2]) -> Edit {
        let left = self.window.written_before(at).filter(|token| token.span.end == span.start);
        let (left, right) = (left.map_or("", |token| &self.text[token.span.clone()]), &self.text[span.end..]);
        let before = before || self.would_fuse(left, if new.is_empty() { right } else { new });
        let after = after || self.would_fuse(new, right);
        let space = |is_needed: bool| if is_needed { " " } else { "" };
        Edit::new(span, [space(before), new, space(after)].concat())
    }

    fn insertion(&self, at: usize, terminals: &[TerminalId], is_pair: bool) -> Option<Edit> {
        let (window, next, class) = (self.window, &self.window.tokens[at], self.vocabulary.class(terminals[0]));
        // The end of the text closes its last line and its blocks by itself.
        let is_written =
            |&it: &TerminalId| next.span.start < self.text.len() || self.vocabulary.class(it) != Class::Layout;
        let mut new = String::from(self.spelling(terminals[0])?);
        for pair in terminals[..=terminals.iter().rposition(is_written)?].windows(2) {
            let (left, right) = (self.spelling(pair[0])?, self.spelling(pair[1])?);
            let is_spaced = self.vocabulary.class(pair[1]) == Class::Keyword || self.would_fuse(left, right);
            new.extend([if is_spaced { " " } else { "" }, right]);
        }
        let (_, gaps) = self.adviser.ngrams.site(self.vocabulary, window, at..at).likeliest_gaps(terminals[0]);
        let [mut before, mut after] = gaps.map(|gap| gap != Gap::Touch);
        match class {
            _ if is_pair && class.is_opener() => {
                (before, after) = (before || at > 0 && window.tokens[at - 1].class == Class::Keyword, false)
            }
            _ if is_pair => before = false,
            _ if class.is_operator() && window.follows_operand(at) => {
                [before, after] = [before || after || next.gap != Gap::Touch; 2]
            }
            _ => after |= matches!(class, Class::Comma | Class::Semicolon) && next.gap != Gap::Touch,
        }
        let (start, follows_layout) = (next.span.start, at == 0 || window.tokens[at - 1].class == Class::Layout);
        let ends_line = gaps[0] != Gap::Break || class.is_closer() || class.is_separator();
        let (span, spaces) = match window.written_before(at).map(|token| token.span.end).filter(|_| !follows_layout) {
            Some(end) if next.class == Class::Layout || next.starts_line() && ends_line => {
                (end..end, [before && !next.starts_line() || gaps[0] == Gap::Space, false])
            }
            // The spaces that are there are kept if they fit.
            Some(end) if self.text[end..start].bytes().all(|byte| byte == b' ') => match (before, after, start - end) {
                (false, true, 1..) => (end..end, [false; 2]),
                (true, false, 1..) => (start..start, [false; 2]),
                (true, true, 1) => (end..end, [true, false]),
                (true, true, 2..) => (end + 1..end + 1, [false; 2]),
                _ => (end..start, [before, after]),
            },
            _ => (start..start, [false, after]),
        };
        Some(self.spaced(at, span, &new, spaces))
    }

    fn on_own_line(&self, change: &Change, opener: usize) -> Option<Edit> {
        let (text, at) = (self.text, change.tokens.start);
        let line = [indentation(text, self.window.tokens[opener].span.start), self.spelling(change.put?)?].concat();
        let last = self.window.written_before(at)?.span.end;
        let (line_break, rest) = (line_break(text, last), &text[last..line_end(text, last)]);
        // It goes below the rest of the line, unless a token or a comment there goes on past the line's end.
        let tokens = self.vocabulary.scanner.scan(rest);
        let is_clear = self.window.is_line_end(at) && tokens.is_ok() && tokens.iter().all(|token| token.is_trivia());
        Some(if is_clear && text[last + rest.len()..].starts_with(line_break) {
            let below = last + rest.len() + line_break.len();
            Edit::new(below..below, line + line_break)
        } else {
            Edit::new(
                last..last,
                [line_break, &line, if self.would_fuse(&line, &text[last..]) { " " } else { "" }].concat(),
            )
        })
    }

    fn replacement(&self, tokens: Range<usize>, terminal: TerminalId) -> Option<Edit> {
        let (old, class, mut span) =
            (&self.window.tokens[tokens.start], self.vocabulary.class(terminal), self.window.span_of(tokens.clone()));
        let rest = &self.text[span.end..];
        let is_tight = |next: char| next.is_whitespace() || ":,;)]}".contains(next);
        let after =
            class == Class::Keyword && old.class != Class::Name && !rest.is_empty() && !rest.starts_with(is_tight);
        // `a: 1` becomes `a = 1`, and the other way round.
        let before = old.gap == Gap::Touch
            && old.class.is_separator()
            && (class == Class::Keyword || class.is_operator() && rest.starts_with(' '));
        if rest.starts_with(' ') && old.gap == Gap::Space && old.class.is_operator() && class.is_separator() {
            span.start -= 1;
        }
        Some(self.spaced(tokens.start, span, self.spelling(terminal)?, [before, after]))
    }

    fn removal(&self, tokens: Range<usize>) -> Edit {
        let (text, mut span, next) =
            (self.text, self.window.span_of(tokens.clone()), self.window.tokens[tokens.end].class);
        let start = text[..span.start].trim_end_matches([' ', '\t']).len();
        let end = text.len() - text[span.end..].trim_start_matches([' ', '\t']).len();
        let starts_line = start == 0 || text[..start].ends_with('\n');
        let ends_line = end == text.len() || text[end..].starts_with(['\r', '\n']);
        let is_tight = next.is_closer() || next.is_separator();
        match (starts_line, ends_line) {
            (true, _) if text[span.clone()].ends_with('\n') => span.start = start,
            (true, true) => span = start..text.len().min(end + 1 + usize::from(text[end..].starts_with("\r\n"))),
            (true, false) => span.end = end,
            (false, true) => span.start = start,
            _ if start < span.start && (span.end < end || is_tight) => span.start = start,
            _ if is_tight => span.end = end,
            _ => {}
        }
        self.spaced(tokens.start, span, "", [false; 2])
    }

    /// Moves the statement at a change, with the lines that hang from it. If the change removes a block, all of that moves.
    fn reindent(&self, change: &Change, diagnosis: Diagnosis) -> Option<Vec<Edit>> {
        let (text, tokens, first) = (self.text, &self.window.tokens, self.window.written_from(change.tokens.start)?);
        let indentation = |at: usize| indentation(text, tokens[at].span.start);
        // A line inside brackets follows no token of the layout.
        let begins_statement =
            |&at: &usize| tokens[at].starts_line() && (at == 0 || tokens[at - 1].class == Class::Layout);
        let (old, depth) = (indentation(first), tokens[first].indent);
        let mut earlier = (0..first).rev().filter(begins_statement).map(indentation);
        let new = match (diagnosis, change.put) {
            (Diagnosis::Indent, Some(_)) => {
                let all = Vec::from_iter((0..tokens.len()).filter(begins_statement).map(indentation));
                let step =
                    all.windows(2).filter_map(|pair| pair[1].strip_prefix(pair[0])).find(|step| !step.is_empty());
                [earlier.next()?, step.unwrap_or(USUAL_INDENT)].concat()
            }
            (Diagnosis::Indent, None) => earlier.find(|earlier| width(earlier) > depth)?.into(),
            (_, Some(_)) => earlier.find(|earlier| width(earlier) < depth)?.into(),
            (_, None) => earlier.next().unwrap_or_default().into(),
        };
        let is_block = diagnosis == Diagnosis::Outdent && change.put.is_none();
        let is_outside = |at: &usize| begins_statement(at) && tokens[*at].indent < depth + u32::from(!is_block);
        let is_complete = tokens[tokens.len() - 1].span.start == text.len();
        let end = (first + 1..tokens.len()).find(is_outside).or(is_complete.then_some(tokens.len()))?;
        let lines = tokens[first..end].iter().filter(|it| it.starts_line()).map(|it| line_start(text, it.span.start));
        let edits =
            lines.filter(|&line| text[line..].starts_with(old)).map(|line| Edit::new(line..line + old.len(), &*new));
        (new != old).then(|| edits.collect())
    }
}
