//! Gathers what the scanner is built from: priorities, modes, counted delimiters and the layout.

use felys_diagnostic::Diagnostic;
use felys_lexer::compile::{Lexeme, Lexicon, Recursive};
use felys_lexer::pattern::Pattern;
use felys_lexer::scan::{Effect, Layout, Terminal};
use indexmap::IndexSet;

use super::kinds::{Border, Kinds, MAIN, TokenKind, skipped_name};
use super::lookahead;
use super::patterns::Resolver;
use crate::resolve::{Names, suggest};
use crate::syntax::ast::{Attribute, Declaration, Term};
use crate::syntax::{AttributeKind, Document};

/// The most modes, counted delimiters and contextual lexemes, since each has automata of its own.
const MAX_MODES: usize = 100;
const MAX_DELIMITERS: usize = 100;
const MAX_CONTEXTUAL: usize = 250;

pub(super) fn build(
    document: &Document,
    names: &Names,
    patterns: &[Option<Pattern>],
    nests: Vec<Recursive>,
    kinds: &Kinds,
    errors: &mut Vec<Diagnostic>,
) -> (Lexicon, IndexSet<String>) {
    let mut modes: IndexSet<String> =
        document.modules.iter().map(|module| format!("{}{MAIN}", module.prefix)).collect();
    for mode in document
        .declarations
        .iter()
        .filter_map(|declaration| declaration.attribute(AttributeKind::Mode))
        .flat_map(Attribute::names)
    {
        if modes.insert(mode.text.clone()) && modes.len() == MAX_MODES + 1 {
            errors.push(Diagnostic::error(
                "grammar-too-large",
                format!("this is over the limit of {MAX_MODES} modes"),
                mode.span.clone(),
            ));
        }
    }
    modes.truncate(MAX_MODES);
    let (resolver, borrowers) =
        (Resolver { names, patterns, has_calls: !nests.is_empty() }, borrowers(document, kinds));
    let mut lexicon = Lexicon { modes: modes.len() as u16, nests, ..Lexicon::default() };
    for (index, kind) in kinds.all.iter().enumerate() {
        let declaration =
            kind.declaration.map(|index| &document.declarations[index]).filter(|_| kind.pattern.is_some());
        let has = |attribute| declaration.is_some_and(|declaration| declaration.has(attribute));
        let mut effect = match kind.border {
            Some(Border::Into(module)) => Effect::Push(module as u16),
            Some(Border::Back) => Effect::Pop,
            None => declaration.map_or(Effect::None, |declaration| mode_change(declaration, &modes, errors)),
        };
        if let Some((declaration, lexeme)) =
            declaration.and_then(|declaration| Some((declaration, declaration.as_lexeme()?)))
            && let Some(delimiter) = resolver.delimiter(lexeme)
        {
            if effect != Effect::None {
                errors.push(Diagnostic::error(
                    "bad-delimiter",
                    "a lexeme with a closer cannot change the mode",
                    declaration.name.span.clone(),
                ));
            }
            if lexicon.delimiters.len() < MAX_DELIMITERS {
                effect = Effect::Close(lexicon.delimiters.len() as u16);
                lexicon.delimiters.push(delimiter);
            } else {
                let message = format!("this is over the limit of {MAX_DELIMITERS} lexemes with a closer");
                errors.push(Diagnostic::error("grammar-too-large", message, kind.span.clone()));
            }
        }
        if let (Effect::Push(mode) | Effect::Switch(mode), true) = (effect, has(AttributeKind::Open)) {
            lexicon.open_modes.push(mode);
        }
        if kind.contextual && kind.refines.is_none() {
            lexicon.contextual.push((index as u16, kind.raw));
            if lexicon.contextual.len() == MAX_CONTEXTUAL + 1 {
                let message = format!("this is over the limit of {MAX_CONTEXTUAL} contextual lexemes");
                errors.push(Diagnostic::error("grammar-too-large", message, kind.span.clone()));
            }
        }
        lexicon.terminals.push(Terminal {
            name: kind.name.clone().into(),
            description: kind.description.clone().into(),
            literal: kind.literal.as_ref().map(|literal| literal.text.clone()).unwrap_or_default().into(),
            kind: kind.refines.unwrap_or(index) as u16,
            trivia: kind.trivia,
            effect,
        });
        let module = document.module_at(declaration.map_or(&kind.span, |declaration| &declaration.span).start);
        let mut in_modes: Vec<u16> =
            match declaration.and_then(|declaration| declaration.attribute(AttributeKind::Mode)) {
                Some(listed) => {
                    listed.names().filter_map(|mode| modes.get_index_of(&mode.text)).map(|mode| mode as u16).collect()
                }
                // A grammar inside another is never at the start of the input.
                None if has(AttributeKind::First) && module > 0 => continue,
                None if has(AttributeKind::First) || kind.contextual => Vec::new(),
                None if declaration.is_some() => vec![module as u16],
                None => {
                    kind.pattern.iter().filter_map(|it| kinds.plain.get(it)).flat_map(|(_, all)| all).copied().collect()
                }
            };
        if has(AttributeKind::Skip) || has(AttributeKind::Newline) {
            borrowers.iter().for_each(|&(own, lender)| in_modes.extend(in_modes.contains(&lender).then_some(own)));
        }
        let written = declaration.and_then(Declaration::as_lexeme).filter(|_| kind.refines.is_none());
        let pattern = kind.pattern.clone().filter(|pattern| !pattern.is_nullable());
        lexicon.lexemes.extend(pattern.map(|pattern| Lexeme {
            terminal: index as u16,
            pattern,
            alternatives:
                written.map(|written| lookahead::alternatives(written, |row| resolver.concat(row))).unwrap_or_default(),
            shortest: has(AttributeKind::Shortest),
            modes: in_modes,
        }));
    }
    lexicon.contextual.truncate(MAX_CONTEXTUAL);
    lexicon.lexemes.sort_by_key(|lexeme| rank(&kinds.all[lexeme.terminal as usize]));

    let mut newlines = document
        .declarations
        .iter()
        .filter(|declaration| declaration.as_lexeme().is_some() && declaration.has(AttributeKind::Newline))
        .peekable();
    let module = |declaration: &Declaration| document.module_at(declaration.span.start);
    lexicon.layout =
        newlines.next_if(|newline| module(newline) == 0).and_then(|newline| layout(newline, kinds, errors));
    errors.extend(newlines.map(|other| match module(other) {
        0 => Diagnostic::error("bad-attribute", "only one lexeme can have `newline`", other.name.span.clone()),
        module => {
            let message = "a grammar with `@(newline)` cannot sit inside another";
            Diagnostic::error("bad-attribute", message, document.modules[module].span.clone())
                .with_note(other.name.span.clone(), "this has it")
                .with_help("import it without `as`, so that its lines are those of the whole text")
        }
    }));
    (lexicon, modes)
}

/// The modules that have no trivia of their own, each with its importer, whose trivia it takes.
fn borrowers(document: &Document, kinds: &Kinds) -> Vec<(u16, u16)> {
    let trivia = kinds.all.iter().filter(|kind| kind.trivia);
    let owners: Vec<usize> = trivia.map(|kind| document.module_at(kind.span.start)).collect();
    let modules = document.modules.iter().enumerate().skip(1).filter(|(index, _)| !owners.contains(index));
    modules.map(|(index, module)| (index as u16, module.importer as u16)).collect()
}

/// On a tie an exact literal wins, then one in any case, then the rest in the order declared.
fn rank(kind: &TokenKind) -> u8 {
    kind.literal.as_ref().map_or(2, |literal| u8::from(literal.any_case))
}

fn mode_change(declaration: &Declaration, modes: &IndexSet<String>, errors: &mut Vec<Diagnostic>) -> Effect {
    let Some(mode) = declaration.entered_mode() else {
        return if declaration.has(AttributeKind::Pop) { Effect::Pop } else { Effect::None };
    };
    let effect = if declaration.has(AttributeKind::Push) { Effect::Push } else { Effect::Switch };
    modes.get_index_of(&mode.text).map(|index| effect(index as u16)).unwrap_or_else(|| {
        let error =
            Diagnostic::error("undefined-mode", format!("no lexeme is in the mode `{}`", mode.text), mode.span.clone());
        let otherwise = || Some(format!("put lexemes in it with `@(mode({}))`", mode.text));
        errors.push(suggest(error, mode, modes.iter().map(String::as_str), otherwise));
        Effect::None
    })
}

fn layout(newline: &Declaration, kinds: &Kinds, errors: &mut Vec<Diagnostic>) -> Option<Layout> {
    let terminal = |name: &str| kinds.by_name.get(name).map(|&index| index as u16);
    let mut roles: Vec<i16> = kinds.all.iter().map(|kind| if kind.trivia { Layout::TRIVIA } else { 0 }).collect();
    let pairs = newline.attribute(AttributeKind::Brackets).map_or(&[][..], |brackets| &brackets.arguments);
    for (pair, number) in pairs.iter().zip(1..Layout::TRIVIA) {
        for (bracket, role) in pair.iter().zip([number, -number]) {
            let found = bracket_kinds(bracket, kinds);
            if found.is_empty()
                || found.iter().any(|&kind| roles[kind] == Layout::TRIVIA || roles[kind].signum() == -role.signum())
            {
                let message = "a bracket must be a token that rules see, and either opens or closes";
                errors.push(Diagnostic::error("bad-attribute", message, bracket.span.clone()));
            }
            // Openers that share a closer are one pair.
            let shared = pair
                .get(1)
                .and_then(|closer| bracket_kinds(closer, kinds).first().map(|&kind| roles[kind]))
                .filter(|&known| known < 0);
            found.into_iter().for_each(|kind| roles[kind] = shared.map_or(role, |closer| closer.abs() * role.signum()));
        }
    }
    for (soft, base) in kinds.all.iter().enumerate().filter_map(|(soft, kind)| Some((soft, kind.refines?))) {
        roles[soft] = roles[base];
    }
    let blocks = newline.attribute(AttributeKind::Indent).and_then(|indent| {
        let mut names = indent.names().map(|name| terminal(&name.text));
        names.next()?.zip(names.next()?)
    });
    let name = &newline.name.text;
    Some(Layout { newline: terminal(name)?, skipped: terminal(&skipped_name(name))?, blocks, roles: roles.into() })
}

fn bracket_kinds(bracket: &Term, kinds: &Kinds) -> Vec<usize> {
    match bracket.as_literal() {
        Some(literal) => match kinds.of_literal(0, literal) {
            // Only an imported grammar may have it.
            [] => Vec::from_iter(kinds.plain.get(&literal.pattern()).map(|&(kind, _)| kind)),
            own => own.to_vec(),
        },
        None => bracket.as_name().and_then(|name| kinds.by_name.get(&name.text)).copied().into_iter().collect(),
    }
}
