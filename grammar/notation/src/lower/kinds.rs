//! Numbers the terminals: the lexemes that make tokens, the literals of rules, and the soft keywords.

use std::collections::{HashMap, HashSet};

use felys_diagnostic::{Diagnostic, quote};
use felys_lexer::automata::Dfa;
use felys_lexer::pattern::Pattern;
use felys_lexer::scan::ERROR;

use super::{Instance, patterns};
use crate::resolve::{Names, declared};
use crate::syntax::AttributeKind::{Contextual, First, Mode, Newline, Pop, Push, Raw, Skip, Switch, Token};
use crate::syntax::ast::{Alternative, Declaration, Form, Literal, Span, Term, unqualified};
use crate::syntax::{DeclarationId, Document};

/// The most terminals in a grammar, since the parser's tables have a column for each.
const MAX_TERMINALS: usize = 4000;
/// The mode that scanning starts in, and that the literals of rules belong to.
pub(super) const MAIN: &str = "main";

/// A kind of token, or a soft keyword that refines one.
#[derive(Clone, Debug, Default)]
pub struct TokenKind {
    /// The kind's name. A soft keyword has that of the kind it refines.
    pub name: String,
    /// What messages call it.
    pub description: String,
    /// The lexeme that it comes from, unless it is a literal of a rule.
    pub declaration: Option<DeclarationId>,
    /// Where it is declared, or first written.
    pub span: Span,
    /// Its one literal, if that is all it matches.
    pub literal: Option<Literal>,
    /// What it matches. `ERROR` and the tokens that the layout makes have none.
    pub pattern: Option<Pattern>,
    /// Whether rules do not see it.
    pub trivia: bool,
    /// Whether it takes no part in scanning, and is tried only where a rule names it.
    pub contextual: bool,
    /// Whether it is contextual and starts before any trivia.
    pub raw: bool,
    /// For a soft keyword, the kind that it refines.
    pub refines: Option<usize>,
    /// Whether only alternatives that name mistakes have it.
    pub is_mistaken: bool,
    /// Where it leads, if it is no token but a change of scanner.
    pub border: Option<Border>,
}

/// The way from the scanner of one module to that of another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Border {
    /// Into the module with this index.
    Into(usize),
    /// Back to the one before.
    Back,
}

/// What a literal matches. Two that match alike, as `'+'` and `'+'i` do, are equal.
#[derive(PartialEq, Eq, Hash)]
enum Texts {
    One(String),
    Several(Pattern),
}

impl Texts {
    fn of(literal: &Literal) -> Self {
        let several = literal.any_case.then(|| literal.pattern()).filter(|it| *it != Pattern::literal(&literal.text));
        several.map_or_else(|| Self::One(literal.text.clone()), Self::Several)
    }
}

#[derive(Default)]
pub(super) struct Kinds {
    pub all: Vec<TokenKind>,
    pub by_name: HashMap<String, usize>,
    /// What the alternatives that name mistakes start with, if there are any.
    pub marker: Option<usize>,
    /// By module, the tokens that make up each literal that only those alternatives have, with their kinds.
    pub pieces: HashMap<(usize, Literal), Vec<(Literal, usize)>>,
    /// By module. Several lexemes, in different modes, may be the same literal.
    by_literal: HashMap<(usize, Texts), Vec<usize>>,
    /// For each literal that is no lexeme: its kind, and the modules whose rules have it.
    pub plain: HashMap<Pattern, (usize, Vec<u16>)>,
    soft: HashMap<(usize, Texts), usize>,
    /// The soft keywords of each kind, and those of each kind and text in any case.
    by_base: HashMap<usize, Vec<usize>>,
    by_folded: HashMap<(usize, Pattern), Vec<usize>>,
}

/// The name of the trivia that a line break becomes when it ends no statement.
pub(super) fn skipped_name(newline: &str) -> String {
    format!("SKIPPED_{newline}")
}

/// The literals between a soft keyword's `<` and `>`: one, or a choice of them.
pub(super) fn soft_literals(arguments: &[Term]) -> Option<Vec<(&Literal, &Span)>> {
    let [argument] = arguments else { return None };
    let options = if matches!(argument.form, Form::Choice(_)) { argument.children() } else { arguments };
    options.iter().map(|option| Some((option.as_literal()?, &option.span))).collect()
}

pub(super) fn collect(
    document: &Document,
    names: &Names,
    patterns: &[Option<Pattern>],
    instances: &[Instance],
    errors: &mut Vec<Diagnostic>,
) -> Kinds {
    let declarations = &document.declarations;
    let written = declarations.iter().flat_map(alternatives).map(|alternative| (alternative, &alternative.term));
    let filled = instances.iter().flat_map(|it| alternatives(&declarations[it.declaration]).iter().zip(&it.terms));
    let (mut leaves, mut mistaken) = (Vec::new(), Vec::new());
    for (alternative, term) in written.chain(filled) {
        collect_leaves(term, if alternative.is_mistake() { &mut mistaken } else { &mut leaves });
    }

    let others = |(id, declaration)| patterns::uses(declaration, names).into_iter().filter(move |&used| used != id);
    let in_lexemes: HashSet<DeclarationId> = document.numbered().flat_map(others).collect();
    let name_of =
        |term: &Term| if let Form::Name(name, _) = &term.form { names.get(&name.text).copied() } else { None };
    let in_rules: HashSet<DeclarationId> = leaves.iter().chain(&mistaken).filter_map(|leaf| name_of(leaf)).collect();
    let module = |span: &Span| document.module_at(span.start);
    let literals: HashSet<_> =
        leaves.iter().filter_map(|leaf| Some((module(&leaf.span), leaf.as_literal()?))).collect();

    let mut kinds = Kinds::default();
    kinds.all.push(TokenKind {
        name: "ERROR".to_owned(),
        description: "text that is no token".to_owned(),
        ..TokenKind::default()
    });
    for (id, declaration) in document.numbered() {
        let Some(lexeme) = declaration.as_lexeme().filter(|_| names.get(&declaration.name.text) == Some(&id)) else {
            continue;
        };
        let literal = lexeme.pattern.as_literal().filter(|_| lexeme.closer.is_none());
        let is_marked =
            [Skip, Token, Newline, Push, Pop, Switch, First, Contextual].into_iter().any(|kind| declaration.has(kind));
        if is_marked
            || !in_lexemes.contains(&id)
            || in_rules.contains(&id)
            || literal.is_some_and(|literal| literals.contains(&(module(&declaration.span), literal)))
        {
            let index = kinds.all.len();
            kinds.add_lexeme(id, declaration, literal, patterns[id.index()].clone(), names, errors);
            if let Some(literal) = literal.filter(|_| kinds.all.get(index).is_some_and(|kind| !kind.contextual)) {
                kinds.by_literal.entry((module(&declaration.span), Texts::of(literal))).or_default().push(index);
            }
        }
    }
    for (leaf, literal) in leaves.iter().filter_map(|leaf| Some((leaf, leaf.as_literal()?))) {
        if !literal.text.is_empty() && kinds.of_literal(module(&leaf.span), literal).is_empty() {
            kinds.add_literal(module(&leaf.span), literal, &leaf.span, errors);
        }
    }
    mistaken.iter().for_each(|leaf| kinds.add_pieces(leaf, document, errors));
    kinds.add_borders(document, errors);
    leaves.iter().for_each(|leaf| kinds.add_soft_keywords(leaf, module(&leaf.span), errors));
    let needed = kinds.all.len();
    mistaken.iter().for_each(|leaf| kinds.add_soft_keywords(leaf, module(&leaf.span), errors));
    kinds.all[needed..].iter_mut().for_each(|kind| kind.is_mistaken = true);
    if declarations.iter().flat_map(alternatives).any(Alternative::is_mistake) {
        kinds.marker = kinds.add(mistake_marker(), errors);
    }
    kinds
}

fn alternatives(declaration: &Declaration) -> &[Alternative] {
    declaration.as_rule().map_or(&[], |rule| &rule.alternatives)
}

/// The names and literals of a term. What is in arguments counts where the parameter is used.
fn collect_leaves<'a>(term: &'a Term, leaves: &mut Vec<&'a Term>) {
    match term.form {
        Form::Name(..) | Form::Literal(_) => leaves.push(term),
        _ => term.children().iter().for_each(|child| collect_leaves(child, leaves)),
    }
}

fn literal_kind(literal: &Literal, span: &Span) -> TokenKind {
    let description =
        if matches!(&*literal.text, "\n" | "\r\n") { "a line break".to_owned() } else { quote(&literal.text) };
    TokenKind {
        description,
        span: span.clone(),
        literal: Some(literal.clone()),
        pattern: Some(literal.pattern()),
        ..TokenKind::default()
    }
}

impl Kinds {
    /// The kinds that a literal in a rule of a module stands for.
    pub(super) fn of_literal(&self, module: usize, literal: &Literal) -> &[usize] {
        self.by_literal.get(&(module, Texts::of(literal))).map_or(&[], Vec::as_slice)
    }

    /// The terminals that refine a kind.
    pub(super) fn refinements(&self, base: usize) -> impl Iterator<Item = usize> {
        self.by_base.get(&base).into_iter().flatten().copied()
    }

    /// The terminals of the tokens that are this soft keyword: its own, and in any case those that it includes.
    pub(super) fn of_soft(&self, base: usize, literal: &Literal) -> Vec<usize> {
        let included = literal.any_case.then(|| self.by_folded.get(&(base, literal.pattern()))).flatten();
        self.soft.get(&(base, Texts::of(literal))).into_iter().chain(included.into_iter().flatten()).copied().collect()
    }

    fn add(&mut self, kind: TokenKind, errors: &mut Vec<Diagnostic>) -> Option<usize> {
        let index = self.all.len();
        if index >= MAX_TERMINALS {
            let error = Diagnostic::error(
                "grammar-too-large",
                format!("this is over the limit of {MAX_TERMINALS} kinds of token"),
                kind.span,
            );
            errors.extend(errors.last().is_none_or(|last| last.message != error.message).then_some(error));
            return None;
        }
        if kind.refines.is_none() {
            self.by_name.insert(kind.name.clone(), index);
        }
        self.all.push(kind);
        Some(index)
    }

    fn add_literal(
        &mut self,
        module: usize,
        literal: &Literal,
        span: &Span,
        errors: &mut Vec<Diagnostic>,
    ) -> Option<usize> {
        let known = self.plain.get(&literal.pattern()).map(|&(index, _)| index);
        let new = || self.add(TokenKind { name: literal.to_string(), ..literal_kind(literal, span) }, errors);
        let index = known.or_else(new)?;
        self.plain.entry(literal.pattern()).or_insert((index, Vec::new())).1.push(module as u16);
        self.by_literal.insert((module, Texts::of(literal)), vec![index]);
        Some(index)
    }

    fn add_borders(&mut self, document: &Document, errors: &mut Vec<Diagnostic>) {
        let [_, first, ..] = &document.modules[..] else { return };
        let into = document.modules.iter().enumerate().map(|(index, module)| (Border::Into(index), module));
        for (border, module) in [(Border::Back, first)].into_iter().chain(into) {
            let raw = border == Border::Back;
            let name = if raw { "</>".to_owned() } else { format!("<{}>", module.prefix.trim_end_matches('.')) };
            let (span, border) = (module.span.clone(), Some(border));
            self.add(TokenKind { name, span, contextual: true, raw, border, ..TokenKind::default() }, errors);
        }
    }

    fn add_lexeme(
        &mut self,
        id: DeclarationId,
        declaration: &Declaration,
        literal: Option<&Literal>,
        pattern: Option<Pattern>,
        names: &Names,
        errors: &mut Vec<Diagnostic>,
    ) {
        let name = &declaration.name;
        if pattern.as_ref().is_some_and(Pattern::is_nullable) {
            let error = Diagnostic::error(
                "empty-lexeme",
                format!("`{}` matches the empty string", name.text),
                name.span.clone(),
            );
            errors.push(
                error
                    .with_label("a token has at least one character")
                    .with_help("write `+` in place of `*`, and let rules make it optional"),
            );
        }
        let plain = TokenKind { declaration: Some(id), span: name.span.clone(), ..TokenKind::default() };
        let description = match (declaration.description(), literal) {
            (Some(given), _) => given.to_owned(),
            _ if declaration.has(Newline) => "a line break".to_owned(),
            (_, Some(literal)) => literal_kind(literal, &name.span).description,
            _ => name.text.clone(),
        };
        let (literal, trivia) = (literal.cloned(), declaration.has(Skip));
        self.add(
            TokenKind {
                name: name.text.clone(),
                description: description.clone(),
                literal,
                pattern,
                trivia,
                contextual: declaration.has(Contextual),
                raw: declaration.has(Raw),
                ..plain.clone()
            },
            errors,
        );

        if declaration.has(Newline) {
            let skipped = skipped_name(&name.text);
            if names.contains_key(&skipped) {
                let message =
                    format!("`{skipped}` is declared, and is also the name of the line breaks that this lexeme skips");
                errors.push(Diagnostic::error("duplicate-name", message, name.span.clone()));
            }
            self.add(TokenKind { name: skipped, description, trivia: true, ..plain.clone() }, errors);
        }
        for (block, description) in declared(declaration).skip(1).zip(["an indented block", "the end of the block"]) {
            self.add(
                TokenKind {
                    name: block.text.clone(),
                    description: description.to_owned(),
                    span: block.span.clone(),
                    ..plain.clone()
                },
                errors,
            );
        }
    }

    /// If a leaf of a mistake is a literal that no other alternative has, finds the tokens that spell it.
    fn add_pieces(&mut self, leaf: &Term, document: &Document, errors: &mut Vec<Diagnostic>) {
        let module = document.module_at(leaf.span.start);
        let Some(literal) = leaf.as_literal().filter(|literal| self.of_literal(module, literal).is_empty()) else {
            return;
        };
        if self.pieces.contains_key(&(module, literal.clone())) {
            return;
        }
        let is_own = |kind: &TokenKind| match (kind.declaration, &kind.literal) {
            (None, Some(literal)) => !self.of_literal(module, literal).is_empty(),
            _ => kind.trivia || document.module_at(kind.span.start) == module,
        };
        let (pieces, needed) = (cut_mistaken(literal, &self.all, is_own, document), self.all.len());
        let pieces = pieces.into_iter().filter_map(|(piece, kind)| {
            let kind = kind.or_else(|| self.add_literal(module, &piece, &leaf.span, errors))?;
            Some((piece, kind))
        });
        let pieces = pieces.collect();
        self.all[needed..].iter_mut().for_each(|kind| kind.is_mistaken = true);
        self.pieces.insert((module, literal.clone()), pieces);
    }

    /// Whether a piece of a mistake's literal must be told from the other texts of its kind.
    pub(super) fn needs_soft(&self, kind: usize) -> bool {
        self.all[kind].literal.is_none() && !self.all[kind].trivia
    }

    fn add_soft_keywords(&mut self, leaf: &Term, module: usize, errors: &mut Vec<Diagnostic>) {
        if let Form::Name(name, arguments) = &leaf.form
            && let Some(&base) = self.by_name.get(&name.text)
        {
            let literals = soft_literals(arguments).into_iter().flatten();
            literals.for_each(|(literal, span)| self.add_soft(base, literal, span, errors));
        }
        for (piece, kind) in
            leaf.as_literal().and_then(|it| self.pieces.get(&(module, it.clone()))).cloned().unwrap_or_default()
        {
            if self.needs_soft(kind) {
                self.add_soft(kind, &piece, &leaf.span, errors);
            }
        }
    }

    fn add_soft(&mut self, base: usize, literal: &Literal, span: &Span, errors: &mut Vec<Diagnostic>) {
        if !self.soft.contains_key(&(base, Texts::of(literal))) {
            let TokenKind { name, declaration, contextual, raw, .. } = self.all[base].clone();
            if let Some(index) = self.add(
                TokenKind { name, declaration, contextual, raw, refines: Some(base), ..literal_kind(literal, span) },
                errors,
            ) {
                self.soft.insert((base, Texts::of(literal)), index);
                self.by_base.entry(base).or_default().push(index);
                self.by_folded.entry((base, Pattern::any_case(&literal.text))).or_default().push(index);
            }
        }
    }
}

impl TokenKind {
    /// Whether its pattern matches some spelling of the literal.
    pub(super) fn can_spell(&self, literal: &Literal) -> bool {
        let both = |pattern: &Pattern| Dfa::new(pattern)?.intersection(&Dfa::new(&literal.pattern())?);
        self.pattern.as_ref().is_some_and(|pattern| both(pattern).is_ok_and(|both| both.example().is_some()))
    }
}

/// The terminal that starts a known mistake. No scanner makes it, and as a soft keyword of `ERROR` nobody sees it.
fn mistake_marker() -> TokenKind {
    TokenKind { name: "ERROR".to_owned(), refines: Some(usize::from(ERROR)), is_mistaken: true, ..TokenKind::default() }
}

/// Cuts a literal as its module's scanner would if no rule had it, so that naming a mistake changes the tokens of no
/// valid text. Each piece comes with its kind, but for a last one that no token starts like.
fn cut_mistaken(
    literal: &Literal,
    kinds: &[TokenKind],
    is_own: impl Fn(&TokenKind) -> bool,
    document: &Document,
) -> Vec<(Literal, Option<usize>)> {
    let is_in_main = |kind: &TokenKind| {
        let declaration = kind.declaration.map(|id| &document.declarations[id]);
        let modes = declaration.and_then(|declaration| declaration.attribute(Mode));
        modes.is_none_or(|modes| modes.names().any(|mode| unqualified(&mode.text) == MAIN))
            && !declaration.is_some_and(|declaration| declaration.has(First))
    };
    let scanned = kinds.iter().enumerate().filter(|(_, kind)| !kind.contextual && is_own(kind) && is_in_main(kind));
    // Most kinds are literals that are no part of this one, and need no automaton.
    let may_match =
        |kind: &TokenKind| kind.literal.as_ref().is_none_or(|it| it.any_case || literal.text.contains(&it.text));
    let candidates = scanned.filter(|(_, kind)| may_match(kind));
    let mut automata: Vec<(usize, Dfa)> =
        candidates.filter_map(|(index, kind)| Some((index, Dfa::new(kind.pattern.as_ref()?).ok()?))).collect();
    automata.sort_by_key(|&(index, _)| kinds[index].literal.is_none());

    let (mut pieces, mut rest) = (Vec::new(), &*literal.text);
    while !rest.is_empty() {
        let kind_of = |text: &str| automata.iter().find(|(_, dfa)| dfa.accepts(text)).map(|&(kind, _)| kind);
        let mut ends = (1..=rest.len()).rev().filter(|&end| rest.is_char_boundary(end));
        let (end, kind) = ends.find_map(|end| Some((end, Some(kind_of(&rest[..end])?)))).unwrap_or((rest.len(), None));
        pieces.push((Literal { text: rest[..end].to_owned(), any_case: literal.any_case }, kind));
        rest = &rest[end..];
    }
    pieces
}
