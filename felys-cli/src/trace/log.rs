//! `--trace`: a line for each thing that a rule does.

use std::fmt::Write;
use std::ops::Range;

use felys_grammar::{Color, Tokens};
use felys_peg::Lines;
use felys_peg::internal::quote;

use super::{Action, Event, Tracer};
use crate::output::{Style, json, text::indent};

/// The most steps that are shown for one file. More would only fill the memory.
const MAX_EVENTS: usize = 1_000_000;

pub struct Log<'a> {
    tracer: &'a Tracer<'a>,
    text: &'a str,
    /// The bytes of each token that rules see, and then the end of the text.
    spans: Vec<Range<usize>>,
    events: Vec<Event<'a>>,
    /// How many events came after the limit.
    omitted: usize,
}

impl<'a> Log<'a> {
    pub fn new(tracer: &'a Tracer<'a>, tokens: &Tokens<'a>) -> Self {
        let text = tokens.text();
        let mut spans: Vec<_> = tokens.iter().filter(|token| !token.is_trivia()).map(|token| token.span()).collect();
        spans.push(text.len()..text.len());
        // On a short text, only a parse that does the same work over and over reaches the limit.
        let limit = spans.len().saturating_mul(tracer.program.ops.len()).min(MAX_EVENTS);
        let (mut events, mut omitted) = (Vec::new(), 0);
        tracer.events(tokens, |event| if events.len() < limit { events.push(event) } else { omitted += 1 });
        Self { tracer, text, spans, events, omitted }
    }

    /// A rule that calls no other and backs out of nothing takes one line, which is its outcome.
    pub fn text(&self, color: Color) -> String {
        let lines = Lines::new(self.text);
        let places: Vec<String> = self.spans.iter().map(|span| lines.locate(span.start).to_string()).collect();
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
                Style::Faint.paint(color, format_args!("{:width$}", places[event.tokens.start])),
                indent(event.depth),
                style.paint(color, verb),
                Style::Strong.paint(color, self.tracer.rule_name(event.rule)),
                event.alternative,
                self.detail(event)
            );
        }
        if self.omitted > 0 {
            let _ = writeln!(out, "… and {} more steps, which `--profile` sums up", self.omitted);
        }
        out
    }

    fn detail(&self, event: &Event<'_>) -> String {
        let at = || match &self.text[self.spans[event.tokens.start].clone()] {
            _ if event.tokens.start + 1 == self.spans.len() => "at the end".to_owned(),
            token => format!("at {}", quote(token)),
        };
        match event.action {
            Action::Try | Action::Fail => at(),
            Action::Memo { matched: false } | Action::Seed { matched: false } => format!("fails {}", at()),
            Action::Stop => "with an error".to_owned(),
            Action::BackOut => format!("out of {}", quote(&self.text[self.bytes(event)])),
            _ if event.tokens.is_empty() => "with no tokens".to_owned(),
            _ => quote(&self.text[self.bytes(event)]),
        }
    }

    fn bytes(&self, event: &Event<'_>) -> Range<usize> {
        let start = self.spans[event.tokens.start].start;
        start..self.spans[event.tokens.clone()].last().map_or(start, |last| last.end)
    }

    /// The members `trace` and `trace_omitted`, each after a comma.
    pub fn json(&self) -> String {
        let steps = json::list(self.events.iter().map(|event| {
            let (span, alternative) = (self.bytes(event), event.alternative.strip_prefix(" #"));
            let matched = match event.action {
                Action::Memo { matched } | Action::Seed { matched } => Some(matched),
                _ => None,
            };
            format!(
                "{{\"step\":\"{}\",\"rule\":{},\"depth\":{},\"span\":[{},{}]{}{}}}",
                verb(event.action).0,
                json::string(self.tracer.rule_name(event.rule)),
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
        Action::Stop => ("stop", Style::Error),
    }
}
