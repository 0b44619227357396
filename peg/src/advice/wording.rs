//! Puts a repair into words: the help of a diagnostic, its fix, and the other places that it points at.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::ops::Range;

use felys_diagnostic::{Diagnostic, Edit, Fix, describe_text, name_character, quote};

use super::{Change, Class, Diagnosis, ErrorWindow, Repair, Vocabulary};
use crate::ids::TerminalId;

pub(crate) const END_OF_INPUT: &str = "the end of the input";
/// An error that is repeated along its line is pointed at this many times more.
const MOST_REPETITIONS_SHOWN: usize = 3;

/// A repair that is passed on to the writer.
#[derive(Clone, Debug)]
pub(crate) struct Advice {
    pub diagnosis: Diagnosis,
    /// The first terminal that it puts in.
    pub put: Option<TerminalId>,
    pub is_safe: bool,
    /// The offset of its first change, unless that is the end of the text.
    place: Option<usize>,
    /// What to do and where, as in "insert `,` before `2`".
    instruction: String,
    /// The same without where.
    brief: String,
    /// What to say in place of the instruction, where there is more to say.
    remark: Option<String>,
    /// `None` if some of the text is unknown.
    edits: Option<Vec<Edit>>,
    notes: Vec<(Range<usize>, String)>,
}

impl Advice {
    pub(super) fn new(
        window: &ErrorWindow<'_>,
        vocabulary: &Vocabulary<'_>,
        repair: &Repair,
        edits: Option<Vec<Edit>>,
        is_safe: bool,
    ) -> Self {
        let (diagnosis, changes) = (repair.diagnosis, &repair.changes[..]);
        let wording = Wording { window, vocabulary, diagnosis, changes, edits: edits.as_deref().unwrap_or_default() };
        let instruction = wording.instruction();
        let brief = match changes {
            [change] if change.tokens.is_empty() && !wording.is_layout(change) => {
                format!("insert {}", wording.new_token(change))
            }
            _ => instruction.clone(),
        };
        let (remark, notes) =
            (wording.remark(), wording.opener_note().into_iter().chain(wording.place_note()).collect());
        let place = Some(window.tokens[changes[0].tokens.start].span.start).filter(|&at| at < window.text.len());
        Self {
            diagnosis,
            put: changes.iter().find_map(|it| it.put),
            is_safe,
            place,
            instruction,
            brief,
            remark,
            edits,
            notes,
        }
    }
}

/// Gives a diagnostic the advice for its error and for those that echo it. `false` if that is not credible.
pub(crate) fn attach(diagnostic: &mut Diagnostic, all: &[Advice]) -> bool {
    // A repair that leads straight to one of another sort is mostly wrong. Closing things at the end is no such sign.
    let is_evident = |it: &Advice| {
        !matches!(
            it.diagnosis,
            Diagnosis::Tokens
                | Diagnosis::KeywordAsName
                | Diagnosis::JoinLines
                | Diagnosis::Pair
                | Diagnosis::Unescaped
        )
    };
    let mut doubtful = all.iter().filter(|it| !is_evident(it) && it.place.is_some()).map(|it| &it.brief);
    if all.is_empty() || doubtful.next().is_some_and(|first| doubtful.any(|other| other != first)) {
        return false;
    }
    let rows: Vec<&[Advice]> = all.chunk_by(|left, right| left.brief == right.brief).collect();
    let instructions = rows.iter().take(MOST_REPETITIONS_SHOWN).map(|row| match row {
        [first, second, ..] if first.place == second.place => format!("{} {} times", first.brief, row.len()),
        [first, _, ..] => format!("{} in {} places", first.brief, row.len()),
        _ => row[0].instruction.clone(),
    });
    let message = Vec::from_iter(instructions).join(", and ");
    diagnostic.help = Some(all[0].remark.clone().filter(|_| all.len() == 1).unwrap_or_else(|| message.clone()));
    if rows.len() <= MOST_REPETITIONS_SHOWN && all.iter().all(|advice| advice.edits.is_some()) {
        let mut fix = Fix::new(message, all.iter().flat_map(|advice| &advice.edits).flatten().cloned());
        fix.safe = all.iter().all(|advice| advice.is_safe);
        diagnostic.fix = Some(fix);
    }
    for (span, message) in all.iter().take(1 + MOST_REPETITIONS_SHOWN).flat_map(|advice| &advice.notes) {
        if span.start != diagnostic.span.start && diagnostic.notes.iter().all(|note| note.span != *span) {
            *diagnostic = diagnostic.clone().with_note(span.clone(), message);
        }
    }
    true
}

struct Wording<'a> {
    window: &'a ErrorWindow<'a>,
    vocabulary: &'a Vocabulary<'a>,
    diagnosis: Diagnosis,
    changes: &'a [Change],
    edits: &'a [Edit],
}

impl Wording<'_> {
    fn is_layout(&self, change: &Change) -> bool {
        change.put.map_or(self.window.tokens[change.tokens.start].class, |put| self.vocabulary.class(put))
            == Class::Layout
    }

    fn new_token(&self, change: &Change) -> &str {
        change.put.map_or("", |put| self.vocabulary.description(put))
    }

    /// What a change takes away, or else the token that it goes before.
    fn old_text(&self, change: &Change) -> String {
        match change.span(self.window).map(|span| self.window.text[span].trim_end_matches('\n')) {
            Some(text) if !text.is_empty() => describe_text(text),
            _ => self.window.describe(change.tokens.start, self.vocabulary),
        }
    }

    fn has_own_line(&self) -> bool {
        matches!(self.diagnosis, Diagnosis::Unclosed { own_line: true, .. })
    }

    /// The last token of the line before, if that is where an insertion goes.
    fn last_of_line(&self, change: &Change) -> Option<Range<usize>> {
        let at = change.tokens.start;
        let next = self.window.written_from(at).map(|next| self.window.tokens[next].span.start);
        let goes_before = !self.has_own_line() && self.edits.iter().any(|edit| Some(edit.span.start) == next);
        self.window.written_before(at).filter(|_| self.window.is_line_end(at) && !goes_before).map(|it| it.span.clone())
    }

    fn opener_note(&self) -> Option<(Range<usize>, String)> {
        let (window, first) = (self.window, &self.changes[0]);
        let opener = match self.diagnosis {
            // A rule that ends with a keyword may start after the keyword that people think of as its opener.
            Diagnosis::Unclosed { opener, .. }
                if self.vocabulary.class(self.changes.last()?.put?) == Class::Keyword =>
            {
                (window.line_of(opener).start..=opener)
                    .rfind(|&at| window.tokens[at].class == Class::Keyword)
                    .unwrap_or(opener)
            }
            Diagnosis::Unclosed { opener, .. } => opener,
            Diagnosis::Tokens if self.vocabulary.class(first.put?).is_closer() => {
                window.open_bracket(first.tokens.start)?
            }
            Diagnosis::LostQuote if self.changes.len() > 1 => first.tokens.start - 1,
            _ => return None,
        };
        let span = Some(window.tokens[opener].span.clone()).filter(|span| !span.is_empty())?;
        Some((span, format!("this {} is still open", quote(window.text_at(opener)))))
    }

    /// Points at the place of a repair, if that is not where the error came to light.
    fn place_note(&self) -> Option<(Range<usize>, String)> {
        let (window, change) = (self.window, self.changes.iter().find(|change| !self.is_layout(change))?);
        let (new, error) = (self.new_token(change), window.shown(window.failure, self.vocabulary).start);
        let (span, message) = match (self.diagnosis, change.span(window)) {
            (Diagnosis::Pair, _) => return None,
            (Diagnosis::LostQuote, _) => {
                (self.edits[0].span.clone(), format!("{} is missing here", quote(&self.edits[0].text)))
            }
            (_, None) => {
                let last = self.last_of_line(change).map(|last| last.end);
                let place = if self.has_own_line() && last.is_some() { "after this line" } else { "here" };
                let at = last.unwrap_or(window.shown(change.tokens.start, self.vocabulary).start);
                (at..at, format!("{new} is missing {place}"))
            }
            (_, Some(span)) if span.contains(&error) => return None,
            (Diagnosis::Tokens, Some(span)) if change.put.is_none() => (span, "this may not belong here".into()),
            (Diagnosis::Tokens | Diagnosis::Misspelling, Some(span)) => (span, format!("{new} may be meant here")),
            (_, Some(span)) => (span, "the mistake may be here".into()),
        };
        // The end of the input is drawn after the last thing written.
        (error < window.text.len() || span.start < window.text.trim_end().len()).then_some((span, message))
    }

    fn remark(&self) -> Option<String> {
        let change = &self.changes[0];
        let written = &self.window.text[change.span(self.window)?];
        let deceiving = || written.chars().filter(|it| !it.is_ascii()).find_map(name_character)?.1;
        Some(match self.diagnosis {
            Diagnosis::Misspelling => format!("did you mean {}?", self.new_token(change)),
            Diagnosis::KeywordAsName => {
                format!("{} is a keyword: replace it with {}", quote(written), self.new_token(change))
            }
            Diagnosis::ForeignQuotes if written.as_bytes()[0].is_ascii() => {
                format!("strings take {} here", quote(&self.edits[0].text))
            }
            Diagnosis::ForeignComment => format!("a comment starts with {} here", quote(&self.edits.first()?.text)),
            Diagnosis::ForeignQuotes | Diagnosis::Lookalike | Diagnosis::Synonym => deceiving()?,
            _ => return None,
        })
    }

    fn instruction(&self) -> String {
        let (first, last) = (&self.changes[0], &self.changes[self.changes.len() - 1]);
        let (old, new, typed) =
            (self.old_text(first), self.new_token(first), self.edits.first().map_or("", |it| &it.text));
        match self.diagnosis {
            Diagnosis::Indent => "indent the line".into(),
            Diagnosis::Outdent => "remove the extra indentation".into(),
            Diagnosis::JoinLines => "join the line with the next".into(),
            Diagnosis::SplitLine => format!("start a new line before {old}"),
            Diagnosis::Apart => "remove the space before it".into(),
            Diagnosis::MalformedNumber => format!("{old} is not a number that this language can read"),
            Diagnosis::SplitName => "join the two words of the name with `_`".into(),
            Diagnosis::Unfinished(_) => "close it where it should end".into(),
            Diagnosis::LostQuote => format!("insert the missing {}", quote(typed)),
            Diagnosis::Unquoted => format!("put {old} in quotes"),
            Diagnosis::Unescaped => {
                match self.window.text[self.edits[0].span.start..].chars().next().unwrap_or_default() {
                    '\t' => "write `\\t` for a tab inside the string".into(),
                    '\\' => "write `\\\\` for a backslash inside the string".into(),
                    character => {
                        format!("write {} for a quote inside the string", quote(&format!("{typed}{character}")))
                    }
                }
            }
            Diagnosis::ForeignOperator => format!("this language has no {old}"),
            Diagnosis::ForeignQuotes => format!("put the string between {0} and {0}", quote(typed)),
            Diagnosis::ForeignComment if self.edits.is_empty() => "this language has no comment of that form".into(),
            Diagnosis::ForeignComment => format!("start the comment with {}", quote(typed)),
            Diagnosis::Lookalike => match typed {
                "" => "remove the character that cannot be seen".into(),
                " " => "type an ordinary space".into(),
                "\n" => "end the line with a line feed".into(),
                _ => format!("type an ordinary {}", quote(typed)),
            },
            Diagnosis::KeywordAsName | Diagnosis::Synonym if !typed.trim().is_empty() => {
                format!("replace {old} with {}", quote(typed.trim()))
            }
            Diagnosis::Pair if first.tokens.is_empty() => {
                let inside = &self.window.text[self.window.span_of(first.tokens.start..last.tokens.start)];
                format!("put {new} and {} around {}", self.new_token(last), quote(inside.trim()))
            }
            Diagnosis::Pair if first.put.is_none() => format!("remove this {old} and its {}", self.old_text(last)),
            Diagnosis::Pair => {
                format!("replace {old} and {} with {new} and {}", self.old_text(last), self.new_token(last))
            }
            _ if last.tokens.is_empty() => self.insertion(last),
            _ if first.put.is_none() => format!("remove {old}"),
            _ => format!("replace {old} with {new}"),
        }
    }

    fn insertion(&self, change: &Change) -> String {
        let (window, at) = (self.window, change.tokens.start);
        let written = self
            .changes
            .iter()
            .enumerate()
            .filter(|&(index, it)| it.put.is_some() && (index == 0 || !self.is_layout(it)));
        let new = Vec::from_iter(written.map(|(_, change)| self.new_token(change))).join(" ");
        match (self.last_of_line(change), window.written_from(at)) {
            (Some(last), Some(_)) if self.has_own_line() => {
                format!("insert {new} after line {}", window.text[..last.end].matches('\n').count() + 1)
            }
            _ if window.tokens[at].span.start == window.text.len() => format!("add {new} at the end"),
            (Some(last), _) => format!("insert {new} after {}", quote(&window.text[last])),
            (None, next) => format!("insert {new} before {}", window.describe(next.unwrap_or(at), self.vocabulary)),
        }
    }
}
