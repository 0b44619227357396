//! The tokens of the bundled languages as logos lexers, written as its users would write them.

// A variant for each token explains itself.
#![allow(missing_docs)]

use logos::{Lexer, Logos};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Json {
    #[regex(r"[ \t\r\n]+")]
    Space,
    #[regex(r#""([^"\\\x00-\x1f]|\\(["\\/bfnrt]|u[0-9a-fA-F]{4}))*""#)]
    String,
    #[regex(r"-?(0|[1-9][0-9]*)(\.[0-9]+)?([eE][+-]?[0-9]+)?")]
    Number,
    #[token("{")]
    OpenBrace,
    #[token("}")]
    CloseBrace,
    #[token("[")]
    OpenBracket,
    #[token("]")]
    CloseBracket,
    #[token(",")]
    Comma,
    #[token(":")]
    Colon,
    #[token("true")]
    True,
    #[token("false")]
    False,
    #[token("null")]
    Null,
}

/// Declares an enum with these patterns, and a variant for each literal.
macro_rules! lexer {
    ($name:ident { $($patterns:tt)* } $($variant:ident $literal:literal)*) => {
        #[derive(Logos, Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $name { $($patterns)* $(#[token($literal)] $variant,)* }
    };
}

lexer! {
    Fy {
        #[regex(r"[ \t\r\n]+")] Space,
        #[regex(r"//[^\r\n]*", allow_greedy = true)] Comment,
        #[regex("[0-9]+")] Integer,
        #[regex(r"[0-9]+\.[0-9]+")] Decimal,
        #[regex(r#""([^"\\]|\\([ntr\\'"]|u\{[0-9a-fA-F]+\}))*""#)] String,
        #[regex(r"[\p{XID_Start}_]\p{XID_Continue}*", priority = 1)] Name,
    }
    Fn "fn" Group "group" Impl "impl" If "if" Else "else" While "while" For "for" In "in" Loop "loop"
    Break "break" Return "return" Continue "continue" True "true" False "false" Or "or" And "and" Not "not"
    Wildcard "_" Open "(" Close ")" OpenBracket "[" CloseBracket "]" OpenBrace "{" CloseBrace "}"
    Comma "," Semicolon ";" Dot "." Path "::" At "@" Assign "=" Plus "+" Minus "-" Star "*" Slash "/" Percent "%"
    AddAssign "+=" SubtractAssign "-=" MultiplyAssign "*=" DivideAssign "/=" RemainderAssign "%="
    Equal "==" NotEqual "!=" Less "<" LessEqual "<=" Greater ">" GreaterEqual ">="
}

lexer! {
    Lua {
        #[regex(r"[ \t\r\n\x0b\x0c]+")] Space,
        #[regex(r"--([^\[\r\n][^\r\n]*|\[=*([^=\[\r\n][^\r\n]*)?)?", allow_greedy = true)] Comment,
        #[regex(r"--\[=*\[", long_bracket)] LongComment,
        #[regex(r"\[=*\[", long_bracket)] LongString,
        #[regex("[a-zA-Z_][a-zA-Z0-9_]*")] Name,
        #[regex(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")]
        #[regex(r"0[xX]([0-9a-fA-F]+\.?[0-9a-fA-F]*|\.[0-9a-fA-F]+)([pP][+-]?[0-9]+)?")]
        Number,
        #[regex(r#""([^"\\\r\n]|\\(z[ \t\r\n]*|\r\n|[^z]))*""#)]
        #[regex(r"'([^'\\\r\n]|\\(z[ \t\r\n]*|\r\n|[^z]))*'")]
        String,
    }
    And "and" Break "break" Do "do" Else "else" ElseIf "elseif" End "end" False "false" For "for" Function "function"
    Goto "goto" If "if" In "in" Local "local" Nil "nil" Not "not" Or "or" Repeat "repeat" Return "return" Then "then"
    True "true" Until "until" While "while"
    Plus "+" Minus "-" Star "*" Slash "/" Percent "%" Caret "^" Hash "#" Ampersand "&" Tilde "~" Bar "|"
    ShiftLeft "<<" ShiftRight ">>" FloorDivide "//" Equal "==" NotEqual "~=" LessEqual "<=" GreaterEqual ">="
    Less "<" Greater ">" Assign "=" Open "(" Close ")" OpenBrace "{" CloseBrace "}" OpenBracket "[" CloseBracket "]"
    Label "::" Semicolon ";" Colon ":" Comma "," Dot "." Concat ".." Dots "..."
}

/// Takes the rest of a long string or comment.
fn long_bracket(lexer: &mut Lexer<'_, Lua>) -> bool {
    let level = lexer.slice().bytes().filter(|&byte| byte == b'=').count();
    let rest = lexer.remainder();
    let closes = |&(offset, _): &(usize, &str)| {
        rest.as_bytes()
            .get(offset + 1..offset + level + 2)
            .is_some_and(|tail| tail[level] == b']' && tail[..level].iter().all(|&byte| byte == b'='))
    };
    rest.match_indices(']').find(closes).map(|(offset, _)| lexer.bump(offset + level + 2)).is_some()
}

/// Each token's kind and end, with `None` for an error.
pub fn lex<'a, T: Logos<'a, Source = str, Extras = ()>>(text: &'a str) -> (Vec<Option<T>>, Vec<u32>) {
    let (mut kinds, mut ends) = (Vec::with_capacity(text.len() / 3), Vec::with_capacity(text.len() / 3));
    let mut lexer = T::lexer(text);
    while let Some(kind) = lexer.next() {
        kinds.push(kind.ok());
        ends.push(lexer.span().end as u32);
    }
    (kinds, ends)
}

/// Panics unless logos finds the same tokens, with kinds that correspond one to one. Returns how many it compared.
///
/// The two differ by design only in errors. We report a run of characters at which no token starts as one
/// `ERROR`, and try again at the very next character. logos reports all that a failed attempt has read, and
/// goes on after that. So at our `ERROR` logos must fail too, and it is then restarted where ours ends.
pub fn assert_same<'a, T>(tokens: &felys_peg::Tokens<'a>) -> usize
where
    T: Logos<'a, Source = str, Extras = ()> + Copy + Eq + std::hash::Hash + std::fmt::Debug,
{
    let (mut ours, mut theirs) = (std::collections::HashMap::new(), std::collections::HashMap::new());
    for token in tokens {
        let mut lexer = T::lexer(&tokens.text()[token.span().start..]);
        let found = lexer.next().and_then(Result::ok);
        assert_eq!(found.is_none(), token.kind() == "ERROR", "{token:?} against {found:?}");
        if let Some(found) = found {
            assert_eq!(lexer.slice(), token.text(), "{token:?} against {found:?}");
            assert_eq!(*theirs.entry(token.kind()).or_insert(found), found, "{token:?}");
            assert_eq!(*ours.entry(found).or_insert(token.kind()), token.kind(), "{found:?}");
        }
    }
    tokens.len()
}
