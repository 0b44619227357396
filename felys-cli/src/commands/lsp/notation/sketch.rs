//! Cuts a grammar into tokens however broken it is, as it mostly is while someone types.

use std::sync::LazyLock;

use felys_grammar::editor::Language;
use felys_grammar::{Grammar, Tokens};
use felys_notation::resolve::PREDECLARED;

/// A lexeme has a mode of its own, because `[`, `/` and `{` mean something else in it. Quotes end with their line.
const LEXEMES: &str = r#"
    @(skip, mode(main, lexeme, rust)) rex SPACE: \s+ ;
    @(skip, mode(main, lexeme, rust)) rex COMMENT: '//' [^\r\n]* | '/*' ([^*] | '*'+ [^*/])* '*'* '/'? ;
    @(mode(main, lexeme)) rex LITERAL: /'([^'\\\n]|\\.)*('i?)?/ | /"([^"\\\n]|\\.)*("i?)?/ ;

    @(push(lexeme)) rex REX: 'rex' ;
    @(mode(lexeme), pop) rex END: ';' | 'peg' | 'import' | '@' ;
    rex MEMBER: [^\[\]\\\n] | '\\' . ;
    @(mode(lexeme)) rex PATTERN:
        | '[' '^'? ']'? (MEMBER | '[' MEMBER* ']')* ']'?
        | '/' ([^/*\\\n] | '\\' .) ([^/\\\n] | '\\' .)* '/'?
        | /\\([pPxuU]\{[^}\n]*\}|[pP].|x..|.)/
        ;
    @(mode(main, lexeme)) rex WORD: [A-Za-z_] [A-Za-z0-9_]* ;

    @(mode(main, rust), push(rust)) rex RUST_OPEN: '{' ;
    @(mode(rust), pop) rex RUST_CLOSE: '}' ;
    @(mode(rust)) rex RUST: /"([^"\\]|\\(.|\n))*"/ | /'([^\\]|\\.)'/ | [^{}"'/\s]+ | ["'/] ;

    @(mode(main, lexeme)) rex MARK: ANY ;
"#;

pub static LANGUAGE: LazyLock<Language> =
    LazyLock::new(|| Language::new(Grammar::new(LEXEMES).expect("the tests load it")));

/// The kinds are `COMMENT`, `LITERAL`, `PATTERN`, `WORD` and those that start with `RUST`. Tell others by their text.
pub fn tokens(text: &str) -> Tokens<'_> {
    LANGUAGE.grammar().lex(text)
}

/// The words that start an item.
pub const KEYWORDS: [&str; 3] = ["peg", "rex", "import"];

/// What a name means that needs no declaration.
pub fn meaning(name: &str) -> Option<&'static str> {
    BUILT_IN.into_iter().chain(PREDECLARED).find(|(known, _)| *known == name).map(|(_, meaning)| meaning)
}

/// The names that cannot be declared, and what they mean.
pub const BUILT_IN: [(&str, &str); 2] = [
    ("ANY", "Any character, a line break too."),
    ("EOF", "The end of the input. It takes nothing and yields nothing."),
];
