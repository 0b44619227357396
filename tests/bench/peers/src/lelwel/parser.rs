//! The generated parser, and what it asks of its user.

#![allow(clippy::all, unused)]

use logos::Logos;

use super::lexer::Token;

include!(concat!(env!("OUT_DIR"), "/generated.rs"));

impl<'a> ParserCallbacks<'a> for Parser<'a> {
    type Diagnostic = Span;
    type Context = ();

    fn create_tokens(_: &mut (), text: &'a str, errors: &mut Vec<Span>) -> (Vec<Token>, Vec<Span>) {
        let checked = |(token, span): (Result<Token, ()>, Span)| {
            errors.extend(token.is_err().then(|| span.clone()));
            (token.unwrap_or(Token::Error), span)
        };
        Token::lexer(text).spanned().map(checked).unzip()
    }

    fn create_diagnostic(&self, span: Span, _: String) -> Span {
        span
    }
}
