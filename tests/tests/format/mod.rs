//! The formatter: what it makes of grammars with no rules, what each rule does, and that it changes no program.

mod comments;
mod corpora;
mod layouts;
mod rules;
mod safety;

use felys_grammar::format::Formatter;
use felys_grammar::{Bundled, Grammar};

/// A grammar with its formatter.
struct Language {
    grammar: Grammar,
    formatter: Formatter,
}

impl Language {
    fn new(grammar: &str, query: &str) -> Self {
        let grammar = Grammar::new(grammar).unwrap();
        Self { formatter: Formatter::new(grammar.schema(), query).unwrap(), grammar }
    }

    fn bundled(name: &str) -> Self {
        let bundled = Bundled::named(name).unwrap();
        Self::new(bundled.text, bundled.query)
    }

    fn with_width(self, width: usize) -> Self {
        Self { formatter: self.formatter.with_width(width), ..self }
    }

    #[track_caller]
    fn format(&self, text: &str) -> String {
        match self.formatter.format(&self.grammar.parse(text)) {
            Ok(formatted) => formatted,
            Err(errors) => panic!("{errors}\n{text}"),
        }
    }
}
