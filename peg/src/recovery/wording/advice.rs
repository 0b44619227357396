//! The help, the fix and the second places of an error.

use alloc::borrow::ToOwned;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use felys_diagnostic::{Diagnostic, Edit, Fix, describe_text, name_character, quote};

use super::super::mistake::{Advice, Mistake, Step};
use super::super::repair::Diagnosis;
use super::Wording;
use crate::ids::TerminalId;

/// An error that is repeated along its line is pointed at this many times more.
const MOST_REPETITIONS_SHOWN: usize = 3;

impl Wording<'_> {
    pub(super) fn advise(&self, mut diagnostic: Diagnostic, mistake: &Mistake) -> Diagnostic {
        let all = mistake.advice.iter().map(Option::as_ref).collect::<Option<Vec<&Advice>>>();
        let Some(all) = all.filter(|all| self.is_credible(all)) else {
            return self.with_opener(diagnostic, mistake.open_bracket.as_ref());
        };
        let rows: Vec<&[&Advice]> = all.chunk_by(|left, right| self.brief(left) == self.brief(right)).collect();
        let instructions = rows.iter().take(MOST_REPETITIONS_SHOWN).map(|row| match row.len() {
            1 => self.instruction(row[0]),
            count if row[0].steps[0].at.span == row[1].steps[0].at.span => {
                format!("{} {count} times", self.brief(row[0]))
            }
            count => format!("{} in {count} places", self.brief(row[0])),
        });
        let message = instructions.collect::<Vec<_>>().join(", and ");
        let is_whole = rows.len() <= MOST_REPETITIONS_SHOWN;
        diagnostic.help = Some(self.remark(all[0]).filter(|_| all.len() == 1).unwrap_or_else(|| message.clone()));
        let edits = all.iter().map(|advice| advice.edits.clone()).collect::<Option<Vec<_>>>();
        diagnostic.fix = edits.filter(|_| is_whole).map(|edits| Fix::new(message, edits.into_iter().flatten()));

        for advice in all.iter().take(1 + MOST_REPETITIONS_SHOWN) {
            let closes = advice
                .steps
                .iter()
                .any(|step| step.put.is_some_and(|put| matches!(self.language.literal(put), ")" | "]" | "}")));
            let bracket = mistake.open_bracket.as_ref().filter(|_| closes && advice.diagnosis == Diagnosis::Tokens);
            diagnostic = self.with_opener(diagnostic, advice.opener.as_ref().or(bracket));
            diagnostic = self.with_place(diagnostic, advice);
        }
        diagnostic
    }

    /// A repair that leads straight to another of a different sort is in doubt itself, and mostly wrong. Closing what
    /// is open at the end of the text is no such sign.
    fn is_credible(&self, all: &[&Advice]) -> bool {
        let is_guess = |advice: &&&Advice| {
            matches!(
                advice.diagnosis,
                Diagnosis::Tokens
                    | Diagnosis::KeywordAsName
                    | Diagnosis::JoinLines
                    | Diagnosis::Pair
                    | Diagnosis::Unescaped
            ) && advice.steps[0].at.span.start < self.tokens.text().len()
        };
        let mut guesses = all.iter().filter(is_guess).map(|advice| self.brief(advice));
        let first = guesses.next();
        !all.is_empty() && guesses.all(|other| Some(other) == first)
    }

    fn with_opener(&self, diagnostic: Diagnostic, opener: Option<&core::ops::Range<usize>>) -> Diagnostic {
        match opener
            .filter(|&opener| *opener != diagnostic.span && diagnostic.notes.iter().all(|note| note.span != *opener))
        {
            Some(opener) => diagnostic.with_note(opener.clone(), format!("this {} is still open", self.quoted(opener))),
            None => diagnostic,
        }
    }

    /// Points at the place of a repair, if that is not where the error came to light.
    fn with_place(&self, diagnostic: Diagnostic, advice: &Advice) -> Diagnostic {
        let Some(step) = advice.steps.iter().find(|step| !step.is_layout) else { return diagnostic };
        let first_edit = advice.edits.as_ref().and_then(|edits| edits.first());
        let (span, message) = match (step.put, first_edit) {
            (_, Some(edit)) if advice.diagnosis == Diagnosis::LostQuote => {
                (edit.span.clone(), format!("{} is missing here", quote(&edit.text)))
            }
            (Some(put), _) if !step.removes => {
                let line_end = self.line_end(advice, step);
                let has_own_line = matches!(advice.diagnosis, Diagnosis::Unclosed { own_line: true, .. });
                let place = if has_own_line && line_end.is_some() { "after this line" } else { "here" };
                let at = line_end.unwrap_or(step.at.shown.start);
                (at..at, format!("{} is missing {place}", self.description(put)))
            }
            _ if step.at.shown.contains(&diagnostic.span.start) => return diagnostic,
            (Some(put), _) if matches!(advice.diagnosis, Diagnosis::Tokens | Diagnosis::Misspelling) => {
                (step.at.shown.clone(), format!("{} may be meant here", self.description(put)))
            }
            (None, _) if advice.diagnosis == Diagnosis::Tokens => {
                (step.at.shown.clone(), "this may not belong here".to_owned())
            }
            _ => (step.at.shown.clone(), "the mistake may be here".to_owned()),
        };
        // The end of the input is drawn after the last thing written.
        let text = self.tokens.text();
        let is_at_error = span.start == diagnostic.span.start
            || diagnostic.span.start == text.len() && span.start >= text.trim_end().len();
        if is_at_error || advice.diagnosis == Diagnosis::Pair {
            diagnostic
        } else {
            diagnostic.with_note(span, message)
        }
    }

    /// The end of the line before, if that is where an insertion goes.
    fn line_end(&self, advice: &Advice, step: &Step) -> Option<usize> {
        let goes_before = advice.edits.iter().flatten().any(|edit| {
            edit.span.start == step.at.shown.start && step.at.shown.start > step.at.span.start.min(step.at.shown.start)
                || edit.span.start == step.at.span.start && !self.text(&step.at.span).trim().is_empty()
        });
        let has_own_line = matches!(advice.diagnosis, Diagnosis::Unclosed { own_line: true, .. });
        step.ends_line.as_ref().filter(|_| has_own_line || !goes_before).map(|last| last.end)
    }

    /// What to say in place of the instruction, where there is more to say.
    fn remark(&self, advice: &Advice) -> Option<String> {
        let step = &advice.steps[0];
        let written = self.text(&step.at.span);
        Some(match advice.diagnosis {
            Diagnosis::Misspelling => format!("did you mean {}?", self.description(step.put?)),
            Diagnosis::KeywordAsName => {
                format!("{} is a keyword: replace it with {}", quote(written), self.description(step.put?))
            }
            Diagnosis::ForeignQuotes if written.starts_with(|first: char| !first.is_ascii()) => {
                name_character(written.chars().next()?)?.1?
            }
            Diagnosis::ForeignQuotes => format!("strings take {} here", quote(&advice.edits.as_ref()?[0].text)),
            Diagnosis::ForeignComment => {
                format!("a comment starts with {} here", quote(&advice.edits.as_ref()?[0].text))
            }
            Diagnosis::Lookalike | Diagnosis::Tokens => {
                written
                    .chars()
                    .filter(|it| !it.is_ascii())
                    .find_map(name_character)
                    .filter(|_| {
                        advice.diagnosis == Diagnosis::Lookalike
                            || step.at.terminal == TerminalId::ERROR && step.put.is_some()
                    })?
                    .1?
            }
            _ => return None,
        })
    }

    /// What to do, without where.
    fn brief(&self, advice: &Advice) -> String {
        match advice.steps[..] {
            [Step { removes: false, put: Some(put), is_layout: false, .. }] => {
                format!("insert {}", self.description(put))
            }
            _ => self.instruction(advice),
        }
    }

    fn instruction(&self, advice: &Advice) -> String {
        let (step, last) = (&advice.steps[0], &advice.steps[advice.steps.len() - 1]);
        let (there, new) = (self.describe(&step.at), step.put.map_or("", |put| self.description(put)));
        let typed = advice.edits.iter().flatten().next().map(|edit| quote(&edit.text)).unwrap_or_default();
        match advice.diagnosis {
            Diagnosis::Indent => "indent the line".to_owned(),
            Diagnosis::Outdent => "remove the extra indentation".to_owned(),
            Diagnosis::JoinLines => "join the line with the next".to_owned(),
            Diagnosis::SplitLine => format!("start a new line before {there}"),
            Diagnosis::Apart => "remove the space before it".to_owned(),
            Diagnosis::LeadingZeros => "remove the zeros at the start of the number".to_owned(),
            Diagnosis::LeadingDigit => "start the name with a letter or `_`".to_owned(),
            Diagnosis::SplitName => "join the two words of the name with `_`".to_owned(),
            Diagnosis::UnclosedComment => "this starts a comment that is never closed".to_owned(),
            Diagnosis::LostQuote => format!("insert the missing {typed}"),
            Diagnosis::Unquoted => format!("put {there} in quotes"),
            Diagnosis::Unescaped => {
                advice.edits.iter().flatten().next().map(|edit| self.escaping(edit)).unwrap_or_default()
            }
            Diagnosis::ForeignOperator => format!("this language has no {there}"),
            Diagnosis::ForeignQuotes => format!("put the string between {typed} and {typed}"),
            Diagnosis::ForeignComment if advice.edits.is_none() => {
                "this language has no comment of that form".to_owned()
            }
            Diagnosis::ForeignComment => format!("start the comment with {typed}"),
            Diagnosis::Lookalike if typed == "``" => "remove the character that cannot be seen".to_owned(),
            Diagnosis::Lookalike => format!("type an ordinary {}", if typed == "` `" { "space" } else { &typed }),
            Diagnosis::KeywordAsName | Diagnosis::OtherText if advice.edits.is_some() => {
                format!("replace {there} with {typed}")
            }
            Diagnosis::Pair => {
                let closer = last.put.map_or("", |put| self.description(put));
                match (step.removes, step.put) {
                    (false, _) => {
                        let inside = self.text(
                            &(step.at.span.start..last.ends_line.as_ref().map_or(last.at.span.start, |last| last.end)),
                        );
                        format!("put {new} and {closer} around {}", quote(inside.trim()))
                    }
                    (true, None) => format!("remove this {there} and its {}", self.describe(&last.at)),
                    (true, Some(_)) => {
                        format!("replace {there} and {} with {new} and {closer}", self.describe(&last.at))
                    }
                }
            }
            _ if !last.removes => self.insertion(advice, last),
            _ if step.put.is_none() => {
                format!("remove {}", describe_text(self.text(&step.at.span).trim_end_matches(['\r', '\n'])))
            }
            _ => format!("replace {there} with {new}"),
        }
    }

    fn escaping(&self, edit: &Edit) -> String {
        let character = self.tokens.text()[edit.span.start..].chars().next().unwrap_or_default();
        let (name, kept) = match character {
            '\t' => ("a tab", None),
            '\\' => ("a backslash", Some(character)),
            _ => ("a quote", Some(character)),
        };
        format!("write {} for {name} inside the string", quote(&edit.text.chars().chain(kept).collect::<String>()))
    }

    fn insertion(&self, advice: &Advice, step: &Step) -> String {
        let written = advice.steps.iter().enumerate().filter(|(index, step)| *index == 0 || !step.is_layout);
        let names: Vec<&str> = written.filter_map(|(_, step)| Some(self.description(step.put?))).collect();
        let (new, text) = (names.join(" "), self.tokens.text());
        match (&step.ends_line, self.line_end(advice, step)) {
            (_, Some(end))
                if matches!(advice.diagnosis, Diagnosis::Unclosed { own_line: true, .. })
                    && step.at.shown.start < text.len() =>
            {
                format!("insert {new} after line {}", text[..end].matches('\n').count() + 1)
            }
            _ if step.at.span.start == text.len() => format!("add {new} at the end"),
            (Some(last), Some(_)) => format!("insert {new} after {}", self.quoted(last)),
            _ => format!(
                "insert {new} before {}",
                self.describe(&super::Subject { span: step.at.shown.clone(), ..step.at.clone() })
            ),
        }
    }
}
