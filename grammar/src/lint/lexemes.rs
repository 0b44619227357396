//! Finds lexemes that never win, and choices in lexemes that are written with `/`.

use std::collections::HashSet;

use felys_diagnostic::quote;
use felys_lexer::automata::Dfa;
use felys_lexer::compile::Lexeme;
use felys_lexer::pattern::Pattern;
use felys_notation::lower::{TokenKind, accepted};
use felys_notation::syntax::SLASH_IN_A_LEXEME;
use felys_notation::syntax::ast::{Form, Term};
use felys_peg::{Diagnostic, Edit, Fix};

use super::{Facts, Finding, MAX_WARNINGS, SMALL, edits};

/// The most lexemes named as beating one.
const WINNERS: usize = 3;

/// A lexeme that no rule uses has had its warning, which is among the `known`.
pub(super) fn shadowed(facts: &Facts<'_>, known: &[Finding]) -> Vec<Finding> {
    let Facts { model, scanner, .. } = facts;
    let contextual = scanner.contextual.iter().map(|lexeme| &lexeme.table);
    let produced = scanner.modes.iter().chain(&scanner.opening).chain(contextual).flat_map(accepted);
    let winning: HashSet<u16> = produced.map(|one| scanner.terminal(one).kind).collect();
    let losers = model.lexicon.lexemes.iter().filter(|lexeme| {
        let kind = &model.kinds[lexeme.terminal as usize];
        let is_unused = || known.iter().any(|known| known.warning.span == kind.span);
        kind.refines.is_none() && !winning.contains(&lexeme.terminal) && !is_unused()
    });
    let warning = |(count, loser): (usize, &Lexeme)| {
        let kind = &model.kinds[loser.terminal as usize];
        let defeats = if count < MAX_WARNINGS { defeats(facts, loser) } else { Vec::new() };
        let Some((text, winner)) = defeats.first() else {
            let message = format!("no text ever becomes {}", name(kind));
            return Diagnostic::warning("shadowed-lexeme", message, kind.span.clone())
                .with_label("never makes a token")
                .into();
        };
        let message = format!("{} never wins: {} becomes {}", name(kind), quote(text), name(winner));
        let help = match winner.literal {
            _ if facts.closes(winner) => "once the opener of a counted delimiter has matched, nothing else competes",
            Some(_) => "of two matches of one length, a literal wins, and then the one declared first",
            None => "of two matches of one length, the one declared first wins: move the narrower lexeme up",
        };
        let warning = Diagnostic::warning("shadowed-lexeme", message, kind.span.clone());
        let warning = defeats.iter().fold(warning.with_label("never makes a token"), |warning, (text, winner)| {
            warning.with_note(winner.span.clone(), format!("this takes {}", quote(text)))
        });
        let is_wider = is_wider(winner, loser);
        let can_swap = is_wider && defeats.len() == 1 && winner.literal.is_none() && !facts.closes(winner);
        let declaration = |kind: &TokenKind| Some(&model.document.declarations[kind.declaration?]);
        let both = declaration(kind).zip(declaration(winner)).filter(|_| can_swap);
        let proposals = [
            edits::make_contextual(model, winner).filter(|_| is_wider && edits::is_free_text(winner)),
            both.and_then(|(later, earlier)| edits::declare_before(model, later, earlier)),
            edits::make_contextual(model, kind),
        ];
        Finding { proposals: proposals.into_iter().flatten().collect(), ..warning.with_help(help).into() }
    };
    losers.enumerate().map(warning).collect()
}

/// Whether a kind has a text that a lexeme lacks, so that it would still make tokens if it came second.
fn is_wider(kind: &TokenKind, lexeme: &Lexeme) -> bool {
    let small = |pattern: &Pattern| Dfa::new(Some(pattern).filter(|pattern| pattern.size() <= SMALL)?).ok();
    let surplus = || small(kind.pattern.as_ref()?)?.difference(&small(&lexeme.pattern)?).ok()?.example();
    surplus().is_some()
}

fn name(kind: &TokenKind) -> String {
    quote(&kind.name)
}

impl Facts<'_> {
    /// Whether a kind of token is a counted delimiter.
    fn closes(&self, kind: &TokenKind) -> bool {
        let lexeme = kind.declaration.and_then(|index| self.model.document.declarations[index].as_lexeme());
        lexeme.is_some_and(|lexeme| lexeme.closer.is_some())
    }
}

/// Texts of a lexeme that never wins, each with the different kind that takes it.
fn defeats<'a>(facts: &Facts<'a>, loser: &Lexeme) -> Vec<(String, &'a TokenKind)> {
    let Facts { model, scanner, .. } = facts;
    let table = loser.modes.first().map(|&mode| &scanner.modes[mode as usize]).or(scanner.opening.as_ref());
    let build = if loser.shortest { Dfa::shortest } else { Dfa::new };
    let mut unexplained = build(&loser.pattern).ok();
    let mut defeats: Vec<(String, &TokenKind)> = Vec::new();
    while defeats.len() < WINNERS
        && let Some(dfa) = unexplained
        && let Some(text) = dfa.example()
        && let Some((terminal, _)) = table.and_then(|table| table.matches(&text).last())
        && let winner = &model.kinds[scanner.terminal(terminal).kind as usize]
        && defeats.iter().all(|&(_, known)| !std::ptr::eq(known, winner))
    {
        let pattern = winner.pattern.as_ref().filter(|pattern| pattern.size() <= SMALL);
        unexplained = pattern.and_then(|pattern| dfa.difference(&Dfa::new(pattern).ok()?).ok());
        defeats.push((text, winner));
    }
    defeats
}

/// In `'a' / 'b' / 'c'` the middle is the pattern `/ 'b' /`.
pub(super) fn slashes(facts: &Facts<'_>) -> Vec<Diagnostic> {
    let model = facts.model;
    let mut warnings = Vec::new();
    for (declaration, pattern) in model.document.declarations.iter().zip(&model.patterns) {
        let (Some(lexeme), Some(pattern)) = (declaration.as_lexeme(), pattern) else { continue };
        let mut found = Vec::new();
        lexeme.pattern.each(&mut |term| {
            let pairs = term.items().windows(2).filter(|pair| is_meant_as_choice(facts, &pair[0], &pair[1]));
            found.extend(pairs.map(|pair| &pair[0]));
        });
        let Some(term) = found.first() else { continue };
        let is_affordable = pattern.size() <= SMALL && warnings.len() < MAX_WARNINGS;
        let example = is_affordable.then(|| Dfa::new(pattern).ok()?.example()).flatten();
        let mut message = "these slashes hold a pattern, and are not a choice".to_owned();
        message.extend(example.map(|text| format!(": `{}` matches {}", declaration.name.text, quote(&text))));
        let warning = Diagnostic::warning("slash-in-lexeme", message, term.span.clone());
        let slashes = found.iter().flat_map(|term| [term.span.start, term.span.end - 1]);
        let fix = Fix::new("write `|` for each `/`", slashes.map(|slash| Edit::new(slash..slash + 1, "|")));
        warnings.push(
            warning.with_label("its spaces and quotes match themselves").with_help(SLASH_IN_A_LEXEME).with_fix(fix),
        );
    }
    warnings
}

/// Whether a `/…/` is spaced like an operator, or runs into the next item and holds what could be one.
fn is_meant_as_choice(facts: &Facts<'_>, term: &Term, next: &Term) -> bool {
    let text = facts.model.document.text(&term.span);
    let inside = text.strip_prefix('/').and_then(|text| text.strip_suffix('/'));
    let Some(inside) = inside.filter(|_| matches!(term.form, Form::Pattern(_))) else { return false };
    let item = inside.trim();
    let is_item = item.starts_with(['\'', '"', '[', '(']) || facts.model.names.contains_key(item);
    let is_spaced = inside.starts_with(' ') && inside.ends_with(' ');
    is_item && (is_spaced || term.span.end == next.span.start)
}
