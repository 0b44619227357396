//! What the page's Format buttons ask for.

use felys_grammar::format::Formatter;
use felys_grammar::{Bundled, Errors};
use serde::Serialize;

use super::session::Compiled;

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Formatted {
    Text(String),
    /// Why the text stays as it is.
    Refusal(String),
}

/// Formats an input by the language's rules, and then by those that are being tried in the query box.
pub fn input(compiled: &Compiled, rules: &str, query: &str, input: &str, start: Option<&str>) -> Formatted {
    let Some(grammar) = &compiled.grammar else { return Formatted::Refusal("the grammar has errors".to_owned()) };
    let tried = if query.contains("format.") { query } else { "" };
    let formatter =
        Formatter::new(grammar.schema(), tried).map_err(|errors| errors.named("the query")).and_then(|_| {
            Formatter::new(grammar.schema(), &format!("{rules}\n{tried}")).map_err(|it| it.named("its .scm"))
        });
    let parser = start.and_then(|rule| grammar.parser().rule(rule)).unwrap_or(grammar.parser());
    conclude(formatter.and_then(|formatter| formatter.format(&parser.parse(input))))
}

pub fn grammar(text: &str) -> Formatted {
    let notation = Bundled::named("peg").expect("the notation is bundled");
    let grammar = notation.grammar();
    conclude(Formatter::new(grammar.schema(), notation.query).and_then(|it| it.format(&grammar.parse(text))))
}

fn conclude(result: Result<String, Errors>) -> Formatted {
    let first_line = |errors: Errors| errors.to_string().lines().next().unwrap_or_default().to_owned();
    result.map_or_else(|errors| Formatted::Refusal(first_line(errors)), Formatted::Text)
}
