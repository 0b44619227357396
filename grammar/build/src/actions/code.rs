//! The Rust that a grammar holds, copied so that each line says where it comes from.

use felys_diagnostic::{Diagnostic, Lines};
use felys_notation::syntax::Document;
use felys_notation::syntax::ast::Code;
use felys_notation::syntax::rust::{self, Piece};

use crate::docs::comment;
use crate::writer::Writer;

pub(super) struct Listing<'a> {
    document: &'a Document,
    lines: Vec<Lines<'a>>,
}

impl<'a> Listing<'a> {
    pub fn new(document: &'a Document) -> Self {
        Self { document, lines: document.files.iter().map(|file| Lines::new(&file.text)).collect() }
    }

    /// Adds a line of our own, which stands for the grammar's line at this offset.
    pub fn line(&self, out: &mut Writer, text: &str, offset: usize) {
        self.marked(out, text, offset, 0);
    }

    fn marked(&self, out: &mut Writer, text: &str, offset: usize, lines_on: usize) {
        let index = self.document.file_at(offset);
        let file = &self.document.files[index];
        let name = file.path.as_ref().and_then(|path| path.file_name());
        let name = name.map_or("grammar".to_owned(), |name| comment(&name.to_string_lossy()));
        let line = self.lines[index].locate(offset - file.base).line + lines_on;
        out.verbatim(&format!("{text} // {name}:{line}"));
    }

    /// Adds the lines of a block.
    pub fn code(&self, out: &mut Writer, code: &Code, errors: &mut Vec<Diagnostic>) {
        if top_level(&code.text).is_none() {
            let error = Diagnostic::error("bad-rust", "this is not Rust", code.span.clone());
            return errors.push(error.with_help("look for a bracket or a quote that has no partner"));
        }
        if rust::pieces(&code.text).any(|(piece, text)| piece == Piece::Literal && text.contains('\n')) {
            // A mark or an indent would change the string.
            self.line(out, "// From", code.span.start);
            return out.verbatim(code.text.trim());
        }
        let indent = |line: &str| line.len() - line.trim_start_matches([' ', '\t']).len();
        let lines = || code.text.lines().enumerate().filter(|(_, line)| !line.trim().is_empty());
        let shared = lines().filter(|&(index, _)| index > 0).map(|(_, line)| indent(line)).min().unwrap_or_default();
        for (index, line) in lines() {
            match line[if index == 0 { indent(line) } else { shared }..].trim_end() {
                comment if comment.trim_start().starts_with("//") => out.verbatim(comment),
                line => self.marked(out, line, code.span.start, index),
            }
        }
    }
}

/// The tokens that are outside all brackets. `None` if a bracket or a quote has no partner.
fn top_level(text: &str) -> Option<Vec<&str>> {
    let (mut tokens, mut closers) = (Vec::new(), Vec::new());
    for (piece, token) in rust::pieces(text) {
        match (piece, token) {
            (Piece::Unclosed, _) | (Piece::Symbol, "'") => return None,
            (Piece::Trivia, _) => {}
            (_, "(") => closers.push(")"),
            (_, "[") => closers.push("]"),
            (_, "{") => closers.push("}"),
            (_, ")" | "]" | "}") => _ = closers.pop().filter(|&closer| closer == token)?,
            _ => tokens.extend(closers.is_empty().then_some(token)),
        }
    }
    closers.is_empty().then_some(tokens)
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
        let words = top_level(&prelude.text)?;
        let declared = words.windows(3).find(|words| words[..2] == ["type", "Context"])?;
        Some(if declared[2] == "<" { "Context<'a>" } else { "Context" })
    })
}
