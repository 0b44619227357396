//! A language's lexemes as a TextMate grammar, with which editors colour a file before any server has read it.
//!
//! It has only comments, strings, numbers and whole keywords. The server colours the rest.

mod configuration;
mod regex;
mod rules;

use serde_json::{Map, json};

use super::Language;

/// The two files from which VS Code, and editors that follow it, learn how a language is spelled.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct TextMate {
    /// The TextMate grammar, as JSON.
    pub grammar: String,
    /// The comments, brackets and quotes, as the JSON of a `language-configuration.json`.
    pub configuration: String,
    /// The kinds of token that are too intricate for a TextMate rule, and so have none.
    pub left_out: Vec<String>,
}

impl Language {
    /// Describes the language's tokens. The grammar's scope is `source.NAME`.
    pub fn textmate(&self, name: &str) -> TextMate {
        let model = self.grammar.model();
        let mut writer = rules::Writer::new(&self.grammar, name);
        let modes =
            model.modes.iter().zip(0..).map(|(mode, number)| (mode.clone(), json!({"patterns": writer.mode(number)})));
        let repository: Map<_, _> = modes.collect();
        let mut patterns = writer.outside_modes();
        patterns.push(json!({"include": format!("#{}", model.modes[0])}));
        let grammar = json!({
            "name": name,
            "scopeName": format!("source.{name}"),
            "patterns": patterns,
            "repository": repository,
        });
        TextMate {
            grammar: format!("{grammar:#}\n"),
            configuration: format!("{:#}\n", configuration::of(&self.grammar)),
            left_out: writer.left_out.into_iter().collect(),
        }
    }
}
