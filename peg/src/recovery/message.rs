//! Words a syntax error.

use std::collections::BTreeSet;
use std::ops::Range;

use felys_lexer::scan::ERROR;

use super::{Recovery, Repair};
use crate::Diagnostic;
use crate::diagnostic::{alternatives, name_character, nearest, quote};
use crate::machine::{Expectation, Machine, Op, Reason, Role, Stop, Watch};

/// A message names at most this many things that were expected.
const MAX_LISTED: usize = 6;
/// This many operators or more are "an operator".
const MANY_OPERATORS: usize = 3;
const END: &str = "the end of the input";

/// Collects what is tested for at one position.
struct Collector {
    target: u32,
    found: BTreeSet<Expectation>,
}

impl Watch for Collector {
    const BUILDS: bool = false;

    fn test(&mut self, machine: &Machine<'_>, address: usize, position: usize) {
        if position as u32 != self.target || machine.state.looking > 0 {
            return;
        }
        let begun_here = machine.state.stack.iter().rev().take_while(|frame| frame.position == self.target);
        let callees = begun_here
            .filter_map(|frame| machine.callee(frame))
            .map(|callee| machine.program.procedures[callee as usize]);
        match callees.filter(|callee| callee.described).last() {
            Some(outermost) => drop(self.found.insert(Expectation::Rule(outermost.rule))),
            None => self.found.extend(machine.program.expectation(address)),
        }
    }

    /// What a call here expects depends on the descriptions around it.
    fn may_recall(&self, position: u32) -> bool {
        position != self.target
    }
}

impl<'a> Recovery<'a> {
    /// Everything that could have come at the failure, as messages call it.
    pub(super) fn expectations(&mut self, failure: usize) -> Vec<String> {
        self.seek(failure);
        let mut collector = Collector { target: self.probe.input.len() as u32, found: BTreeSet::new() };
        self.probe.append(failure + 1);
        let limit = self.probe.machine.step_limit;
        self.probe.machine.aside(limit, |machine| machine.run(&self.probe.input, &mut collector));

        let (scanner, end) = (&self.language.scanner, self.language.program.end());
        let found = &collector.found;
        let operators = found.iter().filter(|expectation| matches!(expectation, Expectation::Operator(_))).count();
        if found.contains(&Expectation::Terminal(ERROR)) {
            return vec!["any token".to_owned()];
        }
        let described = found.iter().filter_map(|&expectation| match expectation {
            Expectation::Terminal(terminal) | Expectation::Operator(terminal) if terminal == end => Some((3, END)),
            Expectation::Operator(_) if operators >= MANY_OPERATORS => Some((2, "an operator")),
            Expectation::Terminal(terminal) | Expectation::Operator(terminal) => {
                // A soft keyword goes without saying where any token of its kind would do.
                let kind = scanner.terminal(terminal).kind;
                (kind == terminal || !found.contains(&Expectation::Terminal(kind)))
                    .then(|| (u8::from(self.oddness(terminal) > 0), &*scanner.terminal(terminal).description))
            }
            Expectation::Rule(rule) => Some((1, &*self.language.descriptions[rule as usize])),
        });
        let mut described: Vec<(u8, &str)> = described.collect();
        described.sort_by_key(|&(rank, _)| rank);
        let mut seen = BTreeSet::new();
        described.into_iter().filter(|&(_, text)| seen.insert(text)).map(|(_, text)| text.to_owned()).collect()
    }

    pub(super) fn syntax_error(
        &self,
        failure: usize,
        reason: Reason,
        expected: &[String],
        repair: Option<&Repair>,
        opener: Option<Range<usize>>,
    ) -> Diagnostic {
        let (span, found) = (self.shown_span(failure), self.describe(failure));
        if reason == Reason::Chained {
            return Diagnostic::error(
                "chained-operator",
                format!("{found} cannot follow another operator of its level"),
                span,
            )
            .with_label("these operators do not chain")
            .with_help("put parentheses around the part that comes first");
        }
        let touches = self.language.program.ops.iter().any(|op| matches!(op, Op::Touch { .. }));
        let is_apart = touches && expected.contains(&found) && !self.source.touches(failure);
        let mut listed = expected.to_vec();
        if listed.len() > MAX_LISTED {
            listed.splice(MAX_LISTED - 1.., [format!("one of {} others", expected.len() - (MAX_LISTED - 1))]);
        }
        let list = alternatives(&listed);
        let summary = match expected {
            [] => format!("did not expect {found} here"),
            _ if is_apart => format!("{found} must touch the token before it"),
            _ if expected.contains(&found) => format!("what starts at this {found} does not fit here"),
            _ => format!("expected {list}, found {found}"),
        };
        let mut diagnostic = match reason {
            Reason::Message(index) => {
                Diagnostic::error("required-item", &*self.language.messages[index as usize], span).with_label(summary)
            }
            _ if expected.is_empty() || expected.contains(&found) => {
                Diagnostic::error("unexpected-token", summary, span)
            }
            _ => Diagnostic::error("unexpected-token", summary, span).with_label(format!("expected {list}")),
        };
        diagnostic.expected = expected.to_vec();
        diagnostic.help =
            if is_apart { Some("remove the space before it".to_owned()) } else { self.help(failure, expected, repair) };
        if let Some(repair) = repair.filter(|repair| repair.at < failure && repair.insert.len() <= 1) {
            diagnostic = diagnostic.with_note(self.shown_span(repair.at), "the mistake may be here");
        }
        // A repair that closes nothing shows that the open bracket is not at fault.
        let closes =
            |repair: &Repair| repair.insert.iter().any(|&terminal| matches!(self.literal(terminal), ")" | "]" | "}"));
        let suspect = repair.is_none_or(|repair| closes(repair) || repair.at < failure || repair.delete > 1);
        match opener.or_else(|| self.unclosed_bracket(failure, expected).filter(|_| suspect)) {
            Some(opener) => diagnostic
                .with_note(opener.clone(), format!("this {} is still open", quote(&self.tokens.text()[opener]))),
            None => diagnostic,
        }
    }

    /// An empty token is shown at the next that has text.
    pub(super) fn shown_span(&self, position: usize) -> Range<usize> {
        let is_line_break = self
            .language
            .scanner
            .layout
            .as_ref()
            .is_some_and(|layout| layout.newline == self.source.terminals[position]);
        let spans = (position..self.source.len()).map(|position| self.span(position));
        spans
            .take(if is_line_break { 1 } else { usize::MAX })
            .find(|span| !span.is_empty())
            .unwrap_or_else(|| self.span(self.source.len() - 1))
    }

    fn describe(&self, position: usize) -> String {
        let Some(token) = self.tokens.get(self.source.origin(position)) else { return END.to_owned() };
        let mut characters = token.text().chars();
        match (characters.next().and_then(name_character), characters.next()) {
            _ if token.text().trim().is_empty() => {
                self.language.scanner.terminal(self.source.terminals[position]).description.to_string()
            }
            (Some((name, _)), None) => name,
            _ => quote(token.text()),
        }
    }

    fn help(&self, failure: usize, expected: &[String], repair: Option<&Repair>) -> Option<String> {
        let word = &self.tokens.text()[self.span(failure)];
        let keywords = expected.iter().filter_map(|expected| expected.strip_prefix('`')?.strip_suffix('`'));
        let near = repair.and_then(|repair| self.near_miss(repair));
        if let Some(keyword) =
            near.or_else(|| nearest(word, keywords.filter(|keyword| keyword.starts_with(char::is_alphabetic))))
        {
            return Some(format!("did you mean `{keyword}`?"));
        }
        let Repair { at, delete, insert } = repair?;
        let names: Vec<&str> =
            insert.iter().map(|&terminal| &*self.language.scanner.terminal(terminal).description).collect();
        let (there, new) = (self.describe(*at), names.join(" "));
        let is_keyword = *at == failure
            && word.starts_with(char::is_alphabetic)
            && self.oddness(self.source.terminals[failure]) == 2;
        match (delete, names.len()) {
            (0, 1..=4) if self.span(*at).start == self.tokens.text().len() => Some(format!("add {new} at the end")),
            (0, 1..=4) => Some(format!("insert {new} before {there}")),
            (1, 0) => Some(format!("remove {there}")),
            (1, 1) if is_keyword && self.oddness(insert[0]) == 1 => {
                Some(format!("{there} is a keyword: replace it with {new}"))
            }
            (1, 1) => Some(format!("replace {there} with {new}")),
            _ => None,
        }
    }

    fn literal(&self, terminal: u16) -> &'a str {
        self.language.scanner.terminals.get(terminal as usize).map_or("", |terminal| &terminal.literal)
    }

    /// Where a repair supplies a word that ends a rule, such as `end`: the word that began the rule.
    pub(super) fn opener(&mut self, repair: &Repair) -> Option<Range<usize>> {
        let is_word = |literal: &str| literal.starts_with(char::is_alphabetic);
        let closer =
            repair.insert.first().copied().filter(|&closer| is_word(self.literal(closer)) && repair.delete == 0)?;
        self.seek(repair.at);
        let paused = self.probe.supply(closer) == Stop::Paused;
        let (state, input) = (&self.probe.machine.state, &self.probe.input);
        let start = state.stack.iter().rfind(|frame| !matches!(frame.role, Role::Save | Role::Look))?.position as usize;
        let closes =
            paused && self.distances[state.address as usize] == 0 && is_word(self.literal(input.terminals[start]));
        self.tokens.get(input.origin(start)).filter(|_| closes && !input.is_missing(start)).map(|token| token.span())
    }

    /// The innermost open bracket, if its closer was expected or the text ends inside it.
    fn unclosed_bracket(&self, failure: usize, expected: &[String]) -> Option<Range<usize>> {
        let mut depth = 0;
        let (position, closer) = (0..failure).rev().find_map(|position| {
            let closer = match self.literal(self.source.terminals[position]) {
                "(" => "`)`",
                "[" => "`]`",
                "{" => "`}`",
                other => {
                    depth += usize::from(matches!(other, ")" | "]" | "}"));
                    return None;
                }
            };
            let is_open = depth == 0;
            depth = depth.saturating_sub(1);
            is_open.then_some((position, closer))
        })?;
        let at_end = self.span(failure).start == self.tokens.text().len();
        (at_end || expected.iter().any(|expected| expected == closer)).then(|| self.span(position))
    }
}
