//! The lexemes of `grammars/template.peg` for logos, which has a lexer for each mode and leaves the stack to its user.

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub enum Main {
    #[regex(r"[^{]+|\{")]
    Text,
    #[regex(r"\{[{%]")]
    Open,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub enum Code {
    #[regex(r"[}%]\}")]
    Close,
    #[regex(r"[ \t\r\n]+")]
    Space,
    #[regex("if|else|for|in|set|end|and|not")]
    Keyword,
    #[regex("[a-z_][a-z0-9_]*")]
    Name,
    #[regex("[0-9]+")]
    Number,
    #[regex(r"[.,|()\[\]+*]|[<>=]=?")]
    Symbol,
    #[token("\"")]
    Quote,
}

#[derive(Logos, Clone, Copy, Debug, PartialEq)]
pub enum Quoted {
    #[regex(r"\{[{%]")]
    Open,
    #[token("\"")]
    Unquote,
    #[regex(r#"[^"\\{]+|\{"#)]
    Characters,
    #[regex(r#"\\["\\n{]"#)]
    Escape,
}

#[derive(Clone, Copy)]
pub enum Kind {
    Main(Main),
    Code(Code),
    Quoted(Quoted),
}

impl Kind {
    /// Its name in the grammar.
    pub fn name(self) -> String {
        let name = match self {
            Self::Main(kind) => format!("{kind:?}"),
            Self::Code(kind) => format!("{kind:?}"),
            Self::Quoted(kind) => format!("{kind:?}"),
        };
        name.to_uppercase()
    }
}

/// Each token's kind and end.
pub type Tokens = (Vec<Kind>, Vec<u32>);

/// `None` at an error. The call stack serves as the stack of modes.
pub fn lex(text: &str) -> Option<Tokens> {
    let mut tokens = (Vec::with_capacity(text.len() / 3), Vec::with_capacity(text.len() / 3));
    let mut lexer = Main::lexer(text);
    while let Some(kind) = lexer.next() {
        if push(&mut tokens, &lexer, kind.ok()?, Kind::Main) == Main::Open {
            lexer = code(lexer.morph(), &mut tokens)?.morph();
        }
    }
    Some(tokens)
}

fn code<'a>(mut lexer: Lexer<'a, Code>, tokens: &mut Tokens) -> Option<Lexer<'a, Code>> {
    loop {
        let kind = lexer.next()?.ok()?;
        match push(tokens, &lexer, kind, Kind::Code) {
            Code::Close => return Some(lexer),
            Code::Quote => lexer = quoted(lexer.morph(), tokens)?.morph(),
            _ => {}
        }
    }
}

fn quoted<'a>(mut lexer: Lexer<'a, Quoted>, tokens: &mut Tokens) -> Option<Lexer<'a, Quoted>> {
    loop {
        let kind = lexer.next()?.ok()?;
        match push(tokens, &lexer, kind, Kind::Quoted) {
            Quoted::Unquote => return Some(lexer),
            Quoted::Open => lexer = code(lexer.morph(), tokens)?.morph(),
            _ => {}
        }
    }
}

#[inline]
fn push<'a, T: Logos<'a> + Copy>(tokens: &mut Tokens, lexer: &Lexer<'a, T>, kind: T, wrap: fn(T) -> Kind) -> T {
    tokens.0.push(wrap(kind));
    tokens.1.push(lexer.span().end as u32);
    kind
}
