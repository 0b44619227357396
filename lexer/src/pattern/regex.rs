//! Reads the syntax of the `regex` crate.
//!
//! The structure comes from the syntax tree, so that a pattern keeps the positions its author wrote.
//! Only the leaves go through the translator, which knows Unicode classes and case folding.

use std::fmt;
use std::ops::Range;

use regex_syntax::ast::{self, Ast, Flag, GroupKind, LiteralKind, RepetitionKind, RepetitionRange};
use regex_syntax::hir::translate::TranslatorBuilder;
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, HirKind};

use super::{CharSet, Pattern};

/// Groups and repeats nest no deeper, since the readers of a pattern recurse.
pub(crate) const MAX_NESTING: u32 = 100;

/// A fault in the text of a pattern or of a list of states.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PatternError {
    /// What is wrong.
    pub message: String,
    /// Where, as bytes of the text.
    pub span: Range<usize>,
}

impl fmt::Display for PatternError {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for PatternError {}

fn error(message: impl ToString, span: &ast::Span) -> PatternError {
    PatternError { message: message.to_string(), span: span.start.offset..span.end.offset }
}

pub(super) fn read(source: &str, textbook: bool) -> Result<Pattern, PatternError> {
    let tree = ast::parse::ParserBuilder::new().nest_limit(MAX_NESTING).build().parse(source);
    let tree = tree.map_err(|fault| error(fault.kind(), fault.span()))?;
    Reader { source, textbook, any_case: false, dot_all: false, crlf: false, unicode: true }.pattern(&tree)
}

pub(super) fn case_variants(character: char) -> CharSet {
    let mut class = ClassUnicode::new([ClassUnicodeRange::new(character, character)]);
    class.case_fold_simple();
    char_set(&class)
}

fn char_set(class: &ClassUnicode) -> CharSet {
    CharSet::new(class.iter().map(|range| (range.start(), range.end())))
}

/// The text and the flags in force.
#[derive(Clone, Copy)]
struct Reader<'a> {
    source: &'a str,
    /// Whether a bare `ε` or `∅` is a symbol and not a letter.
    textbook: bool,
    any_case: bool,
    dot_all: bool,
    crlf: bool,
    unicode: bool,
}

impl Reader<'_> {
    fn pattern(&mut self, tree: &Ast) -> Result<Pattern, PatternError> {
        match tree {
            Ast::Empty(_) => Ok(Pattern::epsilon()),
            Ast::Literal(literal) if self.is_symbol(literal, 'ε') => Ok(Pattern::epsilon()),
            Ast::Literal(literal) if self.is_symbol(literal, '∅') => Ok(Pattern::nothing()),
            Ast::Flags(set) => self.set_flags(&set.flags).map(|()| Pattern::epsilon()),
            Ast::Assertion(anchor) => Err(error("anchors and word boundaries are not supported", &anchor.span)),
            Ast::Concat(concat) => self.patterns(&concat.asts).map(Pattern::concat),
            Ast::Alternation(union) => self.patterns(&union.asts).map(Pattern::union),
            Ast::Group(group) => {
                let mut inner = *self;
                if let GroupKind::NonCapturing(flags) = &group.kind {
                    inner.set_flags(flags)?;
                }
                inner.pattern(&group.ast)
            }
            Ast::Repetition(repeat) if !repeat.greedy => Err(error("lazy repeats are not supported", &repeat.op.span)),
            Ast::Repetition(repeat) => {
                let (min, max) = match repeat.op.kind {
                    RepetitionKind::ZeroOrOne => (0, Some(1)),
                    RepetitionKind::ZeroOrMore => (0, None),
                    RepetitionKind::OneOrMore => (1, None),
                    RepetitionKind::Range(RepetitionRange::Exactly(count)) => (count, Some(count)),
                    RepetitionKind::Range(RepetitionRange::AtLeast(min)) => (min, None),
                    RepetitionKind::Range(RepetitionRange::Bounded(min, max)) => (min, Some(max)),
                };
                Ok(self.pattern(&repeat.ast)?.repeat(min, max))
            }
            leaf => self.class(leaf).map(Pattern::class),
        }
    }

    fn is_symbol(&self, literal: &ast::Literal, symbol: char) -> bool {
        self.textbook && literal.c == symbol && literal.kind == LiteralKind::Verbatim
    }

    fn patterns(&mut self, trees: &[Ast]) -> Result<Vec<Pattern>, PatternError> {
        trees.iter().map(|tree| self.pattern(tree)).collect()
    }

    fn set_flags(&mut self, flags: &ast::Flags) -> Result<(), PatternError> {
        if flags.flag_state(Flag::SwapGreed) == Some(true) {
            return Err(error("lazy repeats are not supported", &flags.span));
        }
        self.any_case = flags.flag_state(Flag::CaseInsensitive).unwrap_or(self.any_case);
        self.dot_all = flags.flag_state(Flag::DotMatchesNewLine).unwrap_or(self.dot_all);
        self.crlf = flags.flag_state(Flag::CRLF).unwrap_or(self.crlf);
        self.unicode = flags.flag_state(Flag::Unicode).unwrap_or(self.unicode);
        Ok(())
    }

    fn class(&self, leaf: &Ast) -> Result<CharSet, PatternError> {
        let translated = TranslatorBuilder::new()
            .case_insensitive(self.any_case)
            .dot_matches_new_line(self.dot_all)
            .crlf(self.crlf)
            .unicode(self.unicode)
            .build()
            .translate(self.source, leaf)
            .map_err(|fault| error(fault.kind(), fault.span()))?;
        Ok(match translated.kind() {
            HirKind::Class(Class::Unicode(class)) => char_set(class),
            HirKind::Class(Class::Bytes(class)) => {
                CharSet::new(class.iter().map(|range| (range.start().into(), range.end().into())))
            }
            HirKind::Literal(literal) => CharSet::new(String::from_utf8_lossy(&literal.0).chars().map(|c| (c, c))),
            _ => return Err(error("expected a character or a class", leaf.span())),
        })
    }
}
