//! A language's comments, brackets and quotes, found by trying likely texts on its scanner.

use felys_lexer::automata::Dfa;
use felys_lexer::pattern::{Pattern, Shape};
use felys_lexer::scan::Effect;
use serde_json::{Map, Value, json};

use crate::Grammar;
use crate::editor::Class;

const BRACKETS: [[&str; 2]; 3] = [["(", ")"], ["[", "]"], ["{", "}"]];
const QUOTES: [[&str; 2]; 3] = [["\"", "\""], ["'", "'"], ["`", "`"]];

pub fn of(grammar: &Grammar) -> Value {
    let model = grammar.model();
    let has_literal = |text: &str| model.kinds.iter().flat_map(|kind| &kind.literal).any(|known| known.text == text);
    let brackets: Vec<_> = BRACKETS.into_iter().filter(|pair| pair.iter().all(|text| has_literal(text))).collect();
    let is_string = |text: &str| {
        let is_text = |class: Option<Class>| class.is_none_or(|class| class == Class::String);
        let tokens = grammar.lex(text);
        let mut kinds = tokens.iter().map(|token| token.kind_id().index() as u16);
        tokens.faults().is_empty() && kinds.all(|kind| is_text(Class::of_terminal(grammar.schema(), kind)))
    };
    let quotes = QUOTES.into_iter().filter(|[quote, _]| is_string(&format!("{quote}x{quote}")));
    let pairs: Vec<_> = brackets.iter().copied().chain(quotes).collect();
    let closing =
        pairs.iter().map(|[open, close]| json!({"open": open, "close": close, "notIn": ["string", "comment"]}));
    json!({
        "comments": comments(grammar),
        "brackets": brackets,
        "autoClosingPairs": closing.collect::<Vec<_>>(),
        "surroundingPairs": pairs,
    })
}

fn comments(grammar: &Grammar) -> Map<String, Value> {
    // Whether the `x` in a text is inside a comment. The line break before it keeps out a lexeme with `first`.
    let hides = |before: &str, after: &str| {
        let text = format!("\n{before}x{after}\n");
        let tokens = grammar.lex(&text);
        tokens.get(tokens.index_at(1 + before.len())).is_some_and(|token| token.is_trivia())
    };
    let mut shortest = shortest_comments(grammar);
    shortest.sort_by_key(String::len);
    let mut found = Map::new();
    if let Some(mark) = shortest.iter().find(|mark| hides(&format!("{mark} "), "") && !hides(&format!("{mark} \n"), ""))
    {
        found.insert("lineComment".to_owned(), json!(mark));
    }
    let mut halves =
        shortest.iter().flat_map(|text| (1..text.len()).filter_map(|middle| text.split_at_checked(middle)));
    let encloses = |&(open, close): &(&str, &str)| {
        hides(&format!("{open} \n "), &format!(" {close}")) && !hides(&format!("{open} \n {close}"), "")
    };
    found.extend(halves.find(encloses).map(|pair| ("blockComment".to_owned(), json!(pair))));
    found
}

/// The shortest text of each form of trivia, from its opener to its closer.
fn shortest_comments(grammar: &Grammar) -> Vec<String> {
    let lexicon = &grammar.model().lexicon;
    let example = |pattern: &Pattern| Dfa::new(pattern).ok().and_then(|dfa| dfa.example()).unwrap_or_default();
    let terminal = |terminal: u16| &lexicon.terminals[usize::from(terminal)];
    let mut comments = Vec::new();
    for lexeme in lexicon.lexemes.iter().filter(|lexeme| terminal(lexeme.terminal).trivia) {
        let closer = match terminal(lexeme.terminal).effect {
            Effect::None | Effect::Pop | Effect::Switch(_) => String::new(),
            Effect::Close(index) => {
                let delimiter = &lexicon.delimiters[usize::from(index)];
                [&delimiter.before, &delimiter.part, &delimiter.after].map(example).concat()
            }
            Effect::Push(mode) => {
                let mut inside = lexicon.lexemes.iter().filter(|lexeme| lexeme.modes.contains(&mode));
                let exit = inside.find(|lexeme| terminal(lexeme.terminal).effect == Effect::Pop);
                exit.map(|exit| example(&exit.pattern)).unwrap_or_default()
            }
        };
        let forms = match lexeme.pattern.shape() {
            Shape::Union(forms) => forms,
            _ => std::slice::from_ref(&lexeme.pattern),
        };
        comments.extend(forms.iter().map(|form| (example(form) + &closer).trim().to_owned()));
    }
    comments.retain(|comment| !comment.is_empty());
    comments
}
