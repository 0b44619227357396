//! Trees and tokens for people.

use std::fmt::{self, Display, Write};

use felys_grammar::{Color, Event, Tokens, Tree};
use felys_peg::Lines;

use super::{Style, json};

/// Deeper lines show their depth as a number, so that the output stays linear in the tree's size.
const MAX_INDENT: usize = 32;

pub fn tree(tree: &Tree<'_>, color: Color) -> String {
    let (mut out, mut depth) = (String::new(), 0);
    for event in tree.root().walk() {
        let lead = |field| lead(depth, field, color);
        let _ = match event {
            Event::Enter(node) => {
                let style = if node.is_error() { Style::Error } else { Style::Strong };
                writeln!(
                    out,
                    "{}{} {}",
                    lead(node.field()),
                    style.paint(color, node.kind()),
                    Style::Faint.paint(color, node.location())
                )
            }
            Event::Token(token) if token.is_trivia() => Ok(()),
            Event::Token(token) if token.is_missing() => {
                writeln!(
                    out,
                    "{}{}",
                    lead(token.field()),
                    Style::Error.paint(color, format_args!("MISSING {}", token.kind()))
                )
            }
            Event::Token(token) => {
                let text = Style::Text.paint(color, json::string(token.text()));
                match token.is_literal() {
                    true => writeln!(out, "{}{text}", lead(token.field())),
                    false => writeln!(out, "{}{} {text}", lead(token.field()), Style::Kind.paint(color, token.kind())),
                }
            }
            Event::Leave(_) => Ok(()),
        };
        depth = depth + usize::from(matches!(event, Event::Enter(_))) - usize::from(matches!(event, Event::Leave(_)));
    }
    out
}

/// `1 case`, `2 cases`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The indentation of a line at this depth.
pub fn indent(depth: usize) -> impl Display {
    fmt::from_fn(move |out| match depth {
        0..=MAX_INDENT => write!(out, "{:1$}", "", 2 * depth),
        _ => write!(out, "{:1$}[{depth}] ", "", 2 * MAX_INDENT),
    })
}

fn lead(depth: usize, field: Option<&str>, color: Color) -> impl Display {
    fmt::from_fn(move |out| {
        indent(depth).fmt(out)?;
        field.iter().try_for_each(|field| write!(out, "{}: ", Style::Field.paint(color, field)))
    })
}

pub fn tokens(tokens: &Tokens<'_>, color: Color) -> String {
    let lines = Lines::new(tokens.text());
    let width = tokens.iter().map(|token| token.kind().chars().count()).max().unwrap_or(0).clamp(4, 24);
    let mut out =
        format!("{}\n", Style::Strong.paint(color, format_args!("{:9} {:13} {:width$}  Text", "At", "Span", "Kind")));
    for token in tokens {
        let style = match token.kind_id() {
            felys_lexer::Kind::ERROR => Style::Error,
            _ if token.is_trivia() => Style::Faint,
            _ => Style::Kind,
        };
        let (at, span) = (lines.locate(token.span().start).to_string(), format!("{:?}", token.span()));
        let _ = writeln!(
            out,
            "{at:9} {span:13} {}  {}",
            style.paint(color, format_args!("{:width$}", token.kind())),
            json::string(token.text())
        );
    }
    out
}
