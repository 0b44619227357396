//! What a token is to a reader, judged by its lexeme and its text.

use felys_peg::Schema;
use felys_tables::LexemeDetails;

use crate::Span;

/// What a token is to a reader, which decides its colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Class {
    Keyword,
    Operator,
    Comment,
    String,
    Number,
    Regexp,
    Variable,
    Function,
    Parameter,
    Property,
    Type,
    Namespace,
    EnumMember,
    Macro,
}

/// The words that give a lexeme's class away when its name, or that of its mode, has them.
const HINTS: &[(Class, &[&str])] = &[
    (Class::Comment, &["comment", "shebang"]),
    (
        Class::String,
        &["string", "fstring", "str", "char", "character", "bytes", "quote", "quoted", "heredoc", "escape"],
    ),
    (Class::Number, &["number", "numeral", "num", "integer", "int", "float", "decimal", "real", "hex"]),
    (Class::Regexp, &["regex", "regexp"]),
    (Class::Keyword, &["keyword", "boolean", "bool"]),
    (Class::Operator, &["operator", "op"]),
    (Class::Type, &["type"]),
];

/// The capture names that tree-sitter's users know. The longest that a name starts with counts.
const CAPTURES: &[(Option<Class>, &[&str])] = &[
    (Some(Class::Keyword), &["keyword", "boolean", "constant.builtin", "variable.builtin"]),
    (Some(Class::Operator), &["operator"]),
    (Some(Class::Comment), &["comment"]),
    (Some(Class::String), &["string", "character", "escape"]),
    (Some(Class::Number), &["number", "float", "constant.numeric"]),
    (Some(Class::Regexp), &["string.regexp", "string.regex"]),
    (Some(Class::Variable), &["variable", "var"]),
    (Some(Class::Function), &["function", "method", "constructor"]),
    (Some(Class::Parameter), &["parameter", "variable.parameter"]),
    (Some(Class::Property), &["property", "field", "attribute", "variable.member", "variable.other.member"]),
    (Some(Class::Type), &["type", "class", "tag"]),
    (Some(Class::Namespace), &["module", "namespace", "label"]),
    (Some(Class::EnumMember), &["constant"]),
    (Some(Class::Macro), &["macro", "function.macro"]),
    (None, &["none", "punctuation"]),
];

pub(crate) const QUOTES: [char; 3] = ['"', '\'', '`'];

impl Class {
    /// Each class's name in the Language Server Protocol, at the index `class as usize`.
    pub const NAMES: &[&str] = &[
        "keyword",
        "operator",
        "comment",
        "string",
        "number",
        "regexp",
        "variable",
        "function",
        "parameter",
        "property",
        "type",
        "namespace",
        "enumMember",
        "macro",
    ];

    /// The first class in a table that has one of the words of a name.
    pub(crate) fn hinted(table: &[(Self, &[&str])], name: &str) -> Option<Self> {
        let unqualified = name.rsplit('.').next().unwrap_or(name);
        let has = |hint: &&str| {
            unqualified
                .split('_')
                .any(|word| word.trim_end_matches(['s', 'S']).eq_ignore_ascii_case(hint.trim_end_matches('s')))
        };
        table.iter().find(|(_, hints)| hints.iter().any(has)).map(|&(class, _)| class)
    }

    /// What a capture says of the colour, if anything. It may say that there is none.
    pub(crate) fn of_capture(name: &str) -> Option<Option<Self>> {
        let mut beginnings = std::iter::successors(Some(name), |name| Some(name.rsplit_once('.')?.0));
        beginnings.find_map(|name| CAPTURES.iter().find(|(_, names)| names.contains(&name))).map(|&(class, _)| class)
    }

    /// The class of all the tokens of a terminal, if the grammar tells.
    #[doc(hidden)]
    pub fn of_terminal(schema: Schema<'_>, terminal: u16) -> Option<Self> {
        let (known, texts) = (schema.language().scanner.terminal(terminal), spellings(schema, terminal));
        if known.trivia {
            return Some(Self::Comment);
        }
        if !texts.is_empty() {
            return texts.iter().all(|text| is_keyword(text)).then_some(Self::Keyword);
        }
        let of_mode = || details(schema, terminal)?.modes.iter().find_map(|mode| Self::hinted(HINTS, mode));
        Self::hinted(HINTS, &known.name).or_else(of_mode)
    }

    /// The class that a token's text suggests. Punctuation has none.
    #[doc(hidden)]
    pub fn of_text(text: &str) -> Option<Self> {
        let is_name =
            |name: &str| name.chars().all(|part| part.is_alphanumeric() || "_-?!'".contains(part) || !part.is_ascii());
        let bare = text.strip_prefix(['$', '@', '%']).unwrap_or(text);
        match text {
            _ if text.trim_start_matches(['+', '-', '.']).starts_with(|first: char| first.is_ascii_digit()) => {
                Some(Self::Number)
            }
            _ if bare.starts_with(|first: char| first.is_alphabetic() || first == '_') && is_name(bare) => {
                Some(Self::Variable)
            }
            _ if text.contains(QUOTES) || text.contains(char::is_alphanumeric) => Some(Self::String),
            _ if text.chars().all(|mark| "()[]{},;:.".contains(mark)) => None,
            _ => Some(Self::Operator),
        }
    }
}

/// Whether a literal reads as a word, like `if`, `#include` and `end-if`.
pub fn is_keyword(literal: &str) -> bool {
    literal.contains(char::is_alphabetic) && !literal.contains(QUOTES)
}

/// The texts of a terminal that is a literal, or a choice of literals.
pub fn spellings(schema: Schema<'_>, terminal: u16) -> Vec<&str> {
    match &*schema.language().scanner.terminal(terminal).literal {
        "" => details(schema, terminal).into_iter().flat_map(|it| it.choices.iter().map(|text| &**text)).collect(),
        literal => vec![literal],
    }
}

fn details(schema: Schema<'_>, terminal: u16) -> Option<&LexemeDetails> {
    let all = &schema.language().editing.lexemes;
    all.binary_search_by_key(&terminal, |details| details.terminal.0).ok().map(|index| &all[index])
}

pub fn is_letter(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// The runs of letters in a span of a text.
pub fn words(text: &str, span: Span) -> impl Iterator<Item = Span> {
    let words = text[span].split(|character| !is_letter(character)).filter(|word| !word.is_empty());
    words.map(move |word| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        start..start + word.len()
    })
}

/// A span of a text without the quotes around it, if it has them.
pub fn unquoted(text: &str, span: Span) -> Span {
    let is_quoted = |quote: char| text[span.clone()].strip_prefix(quote).is_some_and(|rest| rest.ends_with(quote));
    if QUOTES.into_iter().any(is_quoted) { span.start + 1..span.end - 1 } else { span }
}
