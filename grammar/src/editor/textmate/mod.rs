//! A language's lexemes as a TextMate grammar, with which editors colour a file before any server has read it.
//!
//! TextMate takes the first rule that matches, within one line, where the scanner takes the longest match. So each
//! rule is written to match only where its lexeme would win against those of the rules after it.

mod configuration;
mod contest;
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
        let mut writer = rules::Writer::new(model, name);
        let modes = model.modes.iter().zip(0..).map(|(mode, number)| {
            (mode.clone(), json!({"patterns": writer.rules(|lexeme| lexeme.modes.contains(&number))}))
        });
        let repository: Map<_, _> = modes.collect();
        let mut patterns = writer.rules(|lexeme| lexeme.modes.is_empty());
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
