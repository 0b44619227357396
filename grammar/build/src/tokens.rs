//! The lexer's part of the API: `lex`, `tokens` and `TokenKind`.

use felys_diagnostic::Diagnostic;
use felys_notation::lower::{Model, TokenKind};

use crate::docs::code;
use crate::names::{self, Ident, Scope};
use crate::writer::{Writer, emit, list, string};

const SYMBOLS: &str = "!Bang \"Quote #Hash $Dollar %Percent &Amp 'Apostrophe (LParen )RParen *Star +Plus ,Comma \
    -Minus .Dot /Slash :Colon ;Semicolon <Lt =Eq >Gt ?Question @At [LBracket \\Backslash ]RBracket ^Caret \
    _Underscore `Backtick {LBrace |Pipe }RBrace ~Tilde \nNewline \rReturn \tTab";

const ENTRIES: &str = "
    /// Cuts a text into tokens, trivia included.
    pub fn lex(text: &str) -> ::felys_peg::Tokens<'_> {
        engine::lex(text)
    }

    /// The tokens of a text that are not trivia, each with its `kind()`, `span()` and `text()`.
    pub fn tokens(text: &str) -> ::felys_peg::generated::typed::Lexer<'_, TokenKind> {
        ::felys_peg::generated::typed::Lexer::new(engine::lex(text))
    }

    /// A token, with its `kind()`, `span()` and `text()`.
    pub type Token<'a> = ::felys_peg::generated::typed::Token<'a, TokenKind>;
";

pub(super) fn write(out: &mut Writer, model: &Model, errors: &mut Vec<Diagnostic>) {
    // Borders and soft keywords come last, and are no kinds.
    let kinds = &model.kinds[..model.kinds.partition_point(|kind| kind.refines.is_none() && kind.border.is_none())];
    let (variants, count) = (variants(kinds.iter(), errors), kinds.len());
    out.gap();
    out.lines(ENTRIES);
    out.doc("The kinds of token.");
    out.lines("#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]");
    out.block("pub enum TokenKind", |out| {
        for (kind, variant) in kinds.iter().zip(&variants) {
            let declaration = kind.declaration.map(|index| &model.document.declarations[index]);
            match declaration.filter(|declaration| declaration.name.text == kind.name) {
                None if kind.name == "ERROR" => out.doc("A run of characters at which no token starts."),
                written => out.docs(written.map_or(&[], |written| &written.docs), &code(&kind.name)),
            }
            emit!(out, "{variant},");
        }
    });
    let names = list(kinds.iter().map(|kind| string(&kind.name)));
    let trivia = list(kinds.iter().map(|kind| kind.trivia));
    let variants = list(variants.iter().map(|variant| format!("TokenKind::{variant}")));
    out.gap();
    emit!(
        out,
        "impl TokenKind {{
            /// Its name in the grammar: a lexeme's name, a literal in single quotes, or `ERROR`.
            pub const fn name(self) -> &'static str {{
                const NAMES: [&str; {count}] = [{names}];
                NAMES[self as usize]
            }}

            /// Whether rules do not see it.
            pub const fn is_trivia(self) -> bool {{
                const TRIVIA: [bool; {count}] = [{trivia}];
                TRIVIA[self as usize]
            }}
        }}

        impl ::core::convert::From<::felys_peg::Kind> for TokenKind {{
            #[inline]
            fn from(kind: ::felys_peg::Kind) -> Self {{
                static KINDS: [TokenKind; {count}] = [{variants}];
                KINDS.get(kind.index()).copied().unwrap_or(TokenKind::Error)
            }}
        }}"
    );
}

/// `ERROR` comes first, then the lexemes, the literals and the soft keywords, and each gives way to those before it.
pub(super) fn variants<'a>(kinds: impl Iterator<Item = &'a TokenKind>, errors: &mut Vec<Diagnostic>) -> Vec<Ident> {
    let (mut written, mut taken) = (Scope::default(), Scope::default());
    let variants = kinds.map(|kind| match (kind.declaration.filter(|_| kind.refines.is_none()), &kind.literal) {
        (Some(_), _) => {
            let name = written.claim(names::pascal(&kind.name), &kind.name, &kind.span, errors);
            taken.derive(&name.0, "Token")
        }
        (None, Some(literal)) => taken.derive(&spell(&literal.text), "Literal"),
        (None, None) => taken.derive("Error", ""),
    });
    variants.collect()
}

/// `else if` is `ElseSpaceIf`, and `<=` is `LtEq`.
fn spell(literal: &str) -> String {
    let (mut name, mut rest) = (String::new(), literal);
    while let Some(first) = rest.chars().next() {
        let is_outside = |letter: char| !letter.is_ascii_alphanumeric() && letter != '_';
        let word = rest[..rest.find(is_outside).unwrap_or(rest.len())].trim_end_matches('_');
        if first.is_ascii_alphanumeric() {
            name += &names::pascal(word);
            rest = &rest[word.len()..];
            continue;
        }
        match SYMBOLS.split(' ').find_map(|symbol| symbol.strip_prefix(first)) {
            Some(symbol) => name += symbol,
            None if first == ' ' => name += "Space",
            None => name += &format!("U{:04X}", u32::from(first)),
        }
        rest = &rest[first.len_utf8()..];
    }
    if name.starts_with(|first: char| first.is_ascii_digit()) { format!("Digit{name}") } else { name }
}
