//! `--trace`: a line for each thing that a rule does.

use std::fmt::Write;

use felys_diagnostic::quote;
use felys_grammar::{Color, Grammar, Parser, TraceAction as Action, TraceEvent};
use felys_peg::Lines;

use crate::output::text::indent;
use crate::output::{Style, json};

/// The most steps that are shown for one file. More would only fill the memory.
const MAX_EVENTS: usize = 1_000_000;

/// On a short text, only a parse that does the same work over and over has more steps than this for each token and
/// instruction.
const EVENTS_PER_CELL: usize = 2;

pub struct Log<'a> {
    text: &'a str,
    events: Vec<TraceEvent<'a>>,
    /// How many events came after the limit.
    omitted: usize,
}

impl<'a> Log<'a> {
    pub fn new(grammar: &Grammar, parser: Parser<'a>, tokens: &felys_grammar::Tokens<'a>) -> Self {
        let cells = (tokens.len() + 1).saturating_mul(grammar.language().program.ops.len());
        let limit = cells.saturating_mul(EVENTS_PER_CELL).min(MAX_EVENTS);
        let (text, mut events, mut omitted) = (tokens.text(), Vec::new(), 0);
        parser.trace(text, |event| if events.len() < limit { events.push(event) } else { omitted += 1 });
        Self { text, events, omitted }
    }

    /// A rule that calls no other and backs out of nothing takes one line, which is its outcome.
    pub fn text(&self, color: Color) -> String {
        let lines = Lines::new(self.text);
        let places: Vec<String> = self.events.iter().map(|event| lines.locate(event.span.start).to_string()).collect();
        let width = places.iter().map(String::len).max().unwrap_or(0);
        let mut out = String::new();
        for (index, event) in self.events.iter().enumerate() {
            let ends_next = self.events.get(index + 1).is_some_and(|next| next.depth == event.depth);
            if event.action == Action::Try && ends_next {
                continue;
            }
            let (verb, style) = verb(event.action);
            let _ = writeln!(
                out,
                "{}  {}{} {}{} {}",
                Style::Faint.paint(color, format_args!("{:width$}", places[index])),
                indent(event.depth),
                style.paint(color, verb),
                Style::Strong.paint(color, event.rule),
                event.alternative.map(|name| format!(" #{name}")).unwrap_or_default(),
                self.detail(event)
            );
        }
        if self.omitted > 0 {
            let _ = writeln!(out, "… and {} more steps, which `--profile` sums up", self.omitted);
        }
        out
    }

    fn detail(&self, event: &TraceEvent<'_>) -> String {
        let at = || match event.next.clone() {
            None => "at the end".to_owned(),
            Some(token) if event.is_hidden => format!("at {}, which its indentation hides", quote(&self.text[token])),
            Some(token) => format!("at {}", quote(&self.text[token])),
        };
        match event.action {
            Action::Try | Action::Fail => at(),
            Action::Memo { matched: false } | Action::Seed { matched: false } => format!("fails {}", at()),
            Action::Stop => "with an error".to_owned(),
            Action::BackOut => format!("out of {}", quote(&self.text[event.span.clone()])),
            _ if event.tokens == 0 => "with no tokens".to_owned(),
            _ => quote(&self.text[event.span.clone()]),
        }
    }

    /// The members `trace` and `trace_omitted`, each after a comma.
    pub fn json(&self) -> String {
        let steps = json::list(self.events.iter().map(|event| {
            let (span, alternative) = (&event.span, event.alternative);
            let matched = match event.action {
                Action::Memo { matched } | Action::Seed { matched } => Some(matched),
                _ => None,
            };
            format!(
                "{{\"step\":\"{}\",\"rule\":{},\"depth\":{},\"span\":[{},{}]{}{}}}",
                verb(event.action).0,
                json::string(event.rule),
                event.depth,
                span.start,
                span.end,
                json::optional("alternative", alternative.map(json::string)),
                json::optional("matched", matched)
            )
        }));
        format!(",\"trace\":{steps}{}", json::optional("trace_omitted", (self.omitted > 0).then_some(self.omitted)))
    }
}

fn verb(action: Action) -> (&'static str, Style) {
    match action {
        Action::Try => ("try", Style::Faint),
        Action::Match => ("match", Style::Text),
        Action::Fail => ("fail", Style::Error),
        Action::BackOut => ("back", Style::Field),
        Action::Memo { .. } => ("memo", Style::Kind),
        Action::Seed { .. } => ("seed", Style::Kind),
        Action::Grow => ("grow", Style::Kind),
        _ => ("stop", Style::Error),
    }
}
