//! The Rust that a grammar holds, copied so that each line says where it comes from.

use std::fmt::Write;

use felys_peg::{Diagnostic, Lines};
use proc_macro2::{TokenStream, TokenTree};

use crate::generate::names;
use crate::syntax::Document;
use crate::syntax::ast::Code;

/// The indentation of an item in `generated::actions`.
const MARGIN: usize = 8;

pub(super) struct Listing<'a> {
    document: &'a Document,
    lines: Vec<Lines<'a>>,
    pub text: String,
}

impl<'a> Listing<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self {
            document,
            lines: document.files.iter().map(|file| Lines::new(&file.text)).collect(),
            text: String::new(),
        }
    }

    /// Adds a line of our own, which stands for the grammar's line at this offset.
    pub fn line(&mut self, depth: usize, text: &str, offset: usize) {
        self.marked(depth, text, offset, 0);
    }

    fn marked(&mut self, depth: usize, text: &str, offset: usize, lines_on: usize) {
        let index = self.document.file_at(offset);
        let file = &self.document.files[index];
        let name = file.path.as_ref().and_then(|path| path.file_name());
        let name = name.map_or("grammar".to_owned(), |name| names::comment(&name.to_string_lossy()));
        let line = self.lines[index].locate(offset - file.base).line + lines_on;
        self.plain(depth, &format!("{text} // {name}:{line}"));
    }

    pub fn plain(&mut self, depth: usize, text: &str) {
        let indent = if text.is_empty() { 0 } else { MARGIN + 4 * depth };
        let _ = writeln!(self.text, "{:indent$}{text}", "");
    }

    /// Adds the lines of a block.
    pub fn code(&mut self, depth: usize, code: &Code, errors: &mut Vec<Diagnostic>) {
        let Ok(tokens) = code.text.parse::<TokenStream>() else {
            let error = Diagnostic::error("bad-rust", "this is not Rust", code.span.clone());
            return errors.push(error.with_help("look for a bracket or a quote that has no partner"));
        };
        if has_string_over_lines(tokens) {
            // A mark or an indent would change the string.
            self.line(depth, "// From", code.span.start);
            return self.plain(depth, code.text.trim());
        }
        let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let lines = || code.text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
        let shared = lines().filter(|&(index, _)| index > 0).map(|(_, line)| indent(line)).min().unwrap_or_default();
        for (index, line) in lines() {
            match line[if index == 0 { indent(line) } else { shared }..].trim_end() {
                comment if comment.trim_start().starts_with("//") => self.plain(depth, comment),
                line => self.marked(depth, line, code.span.start, index),
            }
        }
    }
}

fn has_string_over_lines(tokens: TokenStream) -> bool {
    let mut pending = Vec::from_iter(tokens);
    while let Some(token) = pending.pop() {
        match token {
            TokenTree::Literal(literal) if literal.to_string().contains('\n') => return true,
            TokenTree::Group(group) => pending.extend(group.stream()),
            _ => {}
        }
    }
    false
}

/// The text cut into words and what lies between them. Words in strings count, since `format!` reads names there.
pub(super) fn pieces(text: &str) -> impl Iterator<Item = &str> {
    let is_in_word = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'_' || !byte.is_ascii();
    let pieces = text.as_bytes().chunk_by(move |left, right| is_in_word(left) == is_in_word(right));
    pieces.filter_map(|piece| str::from_utf8(piece).ok())
}

/// How to write the type that a leading block declares as `type Context`, if one does.
pub(super) fn context(preludes: &[Code]) -> Option<&'static str> {
    preludes.iter().find_map(|prelude| {
        let tokens = prelude.text.parse::<TokenStream>().ok()?.into_iter();
        let words: Vec<String> =
            tokens.filter(|token| !matches!(token, TokenTree::Group(_))).map(|token| token.to_string()).collect();
        let declared = words.windows(3).find(|words| words[..2] == ["type", "Context"])?;
        Some(if declared[2] == "<" { "Context<'a>" } else { "Context" })
    })
}
