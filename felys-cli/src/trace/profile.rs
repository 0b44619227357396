//! `--profile`: a trace summed for each rule.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use felys_grammar::{Color, Parser, TraceAction as Action};

use crate::output::{Style, json};

/// Each count's heading, and its key in JSON.
const COLUMNS: [(&str, &str); 6] = [
    ("Tried", "tried"),
    ("Matched", "matched"),
    ("Failed", "failed"),
    ("Memo", "memo"),
    ("Backed out", "backed_out"),
    ("Tokens back", "tokens_back"),
];

type Counts = [usize; COLUMNS.len()];

/// The rules that were tried, the busiest first. The uses of a rule with parameters share a row.
pub struct Profile<'a>(Vec<(&'a str, Counts)>);

impl<'a> Profile<'a> {
    pub fn new(parser: Parser<'a>, text: &str) -> Self {
        let mut by_name = BTreeMap::<_, Counts>::new();
        parser.trace(text, |event| {
            let [tried, matched, failed, memo, backed_out, tokens_back] = by_name.entry(event.rule).or_default();
            match event.action {
                Action::Try => *tried += 1,
                Action::Match => *matched += 1,
                Action::Fail => *failed += 1,
                Action::Memo { .. } => *memo += 1,
                Action::BackOut => (*backed_out, *tokens_back) = (*backed_out + 1, *tokens_back + event.tokens),
                _ => {}
            }
        });
        let mut rows = Vec::from_iter(by_name);
        rows.sort_by_key(|&(_, [tried, ..])| Reverse(tried));
        Self(rows)
    }

    pub fn text(&self, color: Color) -> String {
        let mut total = Counts::default();
        self.0.iter().for_each(|(_, counts)| add(&mut total, counts));
        let width = self.0.iter().map(|(name, _)| name.len()).fold("Total".len(), usize::max);
        let row = |name: &str, cells: [String; COLUMNS.len()]| {
            let widths =
                COLUMNS.iter().zip(total).map(|((heading, _), most)| heading.len().max(most.to_string().len()));
            let cells: String = cells.iter().zip(widths).map(|(cell, width)| format!("  {cell:>width$}")).collect();
            format!("{name:width$}{cells}")
        };
        let numbers = |name, counts: Counts| row(name, counts.map(|count| count.to_string()));
        format!(
            "{}\n{}{}\n",
            Style::Strong.paint(color, row("Rule", COLUMNS.map(|(heading, _)| heading.to_owned()))),
            self.0.iter().map(|&(name, counts)| numbers(name, counts) + "\n").collect::<String>(),
            Style::Strong.paint(color, numbers("Total", total))
        )
    }

    pub fn json(&self) -> String {
        json::list(self.0.iter().map(|(name, counts)| {
            let counts = COLUMNS.iter().zip(counts).map(|((_, key), count)| format!(",\"{key}\":{count}"));
            format!("{{\"rule\":{}{}}}", json::string(name), counts.collect::<String>())
        }))
    }
}

fn add(total: &mut Counts, counts: &Counts) {
    total.iter_mut().zip(counts).for_each(|(total, count)| *total += count);
}
