//! What a token is to a reader, judged by its lexeme and its text.

use felys_notation::lower::{Model, TokenKind};
use felys_notation::syntax::AttributeKind;
use felys_notation::syntax::ast::{Form, Term, unqualified};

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

pub(super) const QUOTES: [char; 3] = ['"', '\'', '`'];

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
    pub(super) fn hinted(table: &[(Self, &[&str])], name: &str) -> Option<Self> {
        let has = |hint: &&str| {
            unqualified(name)
                .split('_')
                .any(|word| word.trim_end_matches(['s', 'S']).eq_ignore_ascii_case(hint.trim_end_matches('s')))
        };
        table.iter().find(|(_, hints)| hints.iter().any(has)).map(|&(class, _)| class)
    }

    /// What a capture says of the colour, if anything. It may say that there is none.
    pub(super) fn of_capture(name: &str) -> Option<Option<Self>> {
        let mut beginnings = std::iter::successors(Some(name), |name| Some(name.rsplit_once('.')?.0));
        beginnings.find_map(|name| CAPTURES.iter().find(|(_, names)| names.contains(&name))).map(|&(class, _)| class)
    }

    /// The class of all the tokens of a kind, if the grammar tells.
    pub(super) fn of_kind(model: &Model, kind: &TokenKind) -> Option<Self> {
        let texts = spellings(model, kind);
        if kind.trivia {
            return Some(Self::Comment);
        }
        if !texts.is_empty() {
            return texts.iter().all(|text| is_keyword(text)).then_some(Self::Keyword);
        }
        let modes = model.document.declarations[kind.declaration?].attribute(AttributeKind::Mode);
        let modes: Vec<&str> =
            modes.into_iter().flat_map(|modes| modes.names()).map(|mode| unqualified(&mode.text)).collect();
        let of_mode = || modes.iter().filter(|_| !modes.contains(&"main")).find_map(|mode| Self::hinted(HINTS, mode));
        Self::hinted(HINTS, &kind.name).or_else(of_mode)
    }

    /// The class that a token's text suggests. Punctuation has none.
    pub(super) fn of_text(text: &str) -> Option<Self> {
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

/// The texts of a kind of token that is a literal, or a choice of literals.
pub fn spellings<'a>(model: &'a Model, kind: &'a TokenKind) -> Vec<&'a str> {
    if let Some(literal) = &kind.literal {
        return vec![&literal.text];
    }
    let lexeme = kind.declaration.and_then(|index| model.document.declarations[index].as_lexeme());
    let choice = lexeme.filter(|lexeme| lexeme.closer.is_none() && matches!(lexeme.pattern.form, Form::Choice(_)));
    let options = choice.map_or(&[][..], |lexeme| lexeme.pattern.children());
    options.iter().map(Term::as_literal).map(|literal| Some(&*literal?.text)).collect::<Option<_>>().unwrap_or_default()
}
