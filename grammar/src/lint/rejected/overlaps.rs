//! Finds texts that two lexemes match, where a rule asks for the one that loses.

use std::collections::{HashSet, VecDeque};

use felys_compile::rules::Set;
use felys_diagnostic::quote;
use felys_lexer::automata::Dfa;
use felys_lexer::compile::Lexeme;
use felys_lexer::pattern::{Pattern, Shape};
use felys_lexer::scan::{Effect, NONE, Table};
use felys_peg::{Diagnostic, Edit, Fix};
use indexmap::IndexMap;

use super::{DRAWS, Probe, shown};
use crate::lint::bnf::Path;
use crate::lint::{Finding, edits};
use crate::sample::{Matcher, NodeId, Semantics, Word};

/// A class of at most this many characters spells a letter in any case, or a few signs.
const FEW: u32 = 3;

pub(super) fn find(probe: &Probe<'_>) -> Vec<Finding> {
    let (model, scanner) = (probe.facts.model, probe.facts.scanner);
    let wanted: Set = probe.sites().flat_map(|(_, choices)| choices).map(|&one| one as usize).collect();
    let mut findings = Vec::new();
    for (mode, table) in scanner.modes.iter().enumerate() {
        // A keyword is meant to beat a name, and a lexeme that no rule takes is there to refuse its texts.
        let rivals: Vec<&Lexeme> = Vec::from_iter(model.lexicon.lexemes.iter().filter(|lexeme| {
            lexeme.modes.contains(&(mode as u16))
                && wanted.contains(lexeme.terminal as usize)
                && !matches!(scanner.terminal(lexeme.terminal).effect, Effect::Close(_))
                && !is_list_of_words(&lexeme.pattern)
        }));
        // A lexeme of any one character is meant to have only what is left.
        let is_leftover = |lexeme: &Lexeme| matches!(lexeme.pattern.shape(), Shape::Class(_));
        for loser in rivals.iter().skip(1).filter(|loser| !is_leftover(loser)).take_while(|_| probe.has_fuel()) {
            let mut stolen = probe.stolen(loser, table);
            stolen.retain(|&winner, _| winner != loser.terminal && rivals.iter().any(|one| one.terminal == winner));
            findings.extend(stolen.iter().filter_map(|(&winner, text)| {
                probe.by_wildcard(loser.terminal, winner, text).or_else(|| probe.overlap(loser.terminal, winner, text))
            }));
        }
    }
    findings
}

/// Accepted programs that each have a text which two lexemes match, in the place of the lexeme that wins it.
pub(super) fn contested_texts(probe: &Probe<'_>) -> Vec<String> {
    let mut programs = Vec::new();
    let lexemes = probe.model.lexicon.lexemes.iter().take_while(|_| probe.has_fuel());
    for lexeme in lexemes.filter(|lexeme| probe.model.kinds[lexeme.terminal as usize].literal.is_none()) {
        let tables = lexeme.modes.iter().map(|&mode| &probe.facts.scanner.modes[mode as usize]);
        for (winner, text) in tables.flat_map(|table| probe.stolen(lexeme, table)).filter(|it| it.0 != lexeme.terminal)
        {
            let sites = probe.sites().filter(|(_, choices)| choices.contains(&winner)).take_while(|_| probe.has_fuel());
            programs.extend(sites.filter_map(|(site, _)| {
                let program = Path::new(site, Some(site), Set::default()).finish(probe)?;
                let mut spelling = probe.sound(&program.words)?;
                spelling.text.replace_range(spelling.spans[program.own.start].clone(), &text);
                Some(spelling.text).filter(|text| probe.accepts(text))
            }));
        }
    }
    programs
}

fn is_list_of_words(pattern: &Pattern) -> bool {
    match pattern.shape() {
        Shape::Class(set) => set.ranges().iter().map(|&(low, high)| high as u32 - low as u32 + 1).sum::<u32>() <= FEW,
        Shape::Concat(parts) | Shape::Union(parts) => parts.iter().all(is_list_of_words),
        Shape::Repeat(inner, _, max) => max.is_some() && is_list_of_words(inner),
        _ => true,
    }
}

impl Probe<'_> {
    /// Each terminal that a text of the lexeme becomes, with a shortest such text. It walks both automata in step.
    fn stolen(&self, lexeme: &Lexeme, table: &Table) -> IndexMap<u16, String> {
        let mut found = IndexMap::new();
        self.spend(lexeme.pattern.size() * 100);
        let Ok(dfa) = (if lexeme.shortest { Dfa::shortest } else { Dfa::new })(&lexeme.pattern) else { return found };
        let letters = || ['a'..='z', '1'..='9', 'A'..='Z', '!'..='~', ' '..=' '].into_iter().flatten();
        let (mut queue, mut seen) = (VecDeque::from([(0, 0, String::new())]), HashSet::new());
        while let Some((own, shared, text)) = queue.pop_front().filter(|_| self.has_fuel()) {
            self.spend(letters().count());
            for letter in letters() {
                let next = dfa.step(own, letter).zip(Some(table.row(shared)[table.column(letter)]));
                let next = next.filter(|&next| next.1 != NONE && seen.insert(next));
                queue.extend(next.map(|(own, shared)| (own, shared, format!("{text}{letter}"))));
            }
            if dfa.is_accepting(own) {
                found.entry(table.accepted(shared, || None)).or_insert(text);
            }
        }
        found
    }

    /// A word or a number that the winner takes only because it lets any character stand in one place, as a `.` does.
    fn by_wildcard(&self, loser: u16, winner: u16, text: &str) -> Option<Finding> {
        let (loser, winner) = (&self.model.kinds[loser as usize], &self.model.kinds[winner as usize]);
        let dfa = edits::automaton(winner).filter(|_| text.bytes().all(|byte| byte.is_ascii_alphanumeric()))?;
        let is_wild =
            |&at: &usize| ["§", " ", ";"].iter().all(|odd| dfa.accepts(&[&text[..at], odd, &text[at + 1..]].concat()));
        let [at @ (1..)] = Vec::from_iter((0..text.len()).filter(is_wild))[..] else { return None };
        let message = format!("{} becomes `{}`, and not `{}`", quote(text), winner.name, loser.name);
        let warning = Diagnostic::warning("stolen-token", message, winner.span.clone())
            .with_label(format!("this takes any character in the place of {}", quote(&text[at..=at])))
            .with_note(loser.span.clone(), "this matches it too, and is declared later")
            .with_help("a `.` matches any character: write `'.'` for a full stop, or `\\.` inside `/…/`");
        (at + 1 < text.len()).then(|| warning.into())
    }

    /// The places that ask for `loser` and refuse this text of it, as one warning.
    fn overlap(&self, loser: u16, winner: u16, text: &str) -> Option<Finding> {
        let model = self.facts.model;
        let (loser_kind, winner_kind) = (&model.kinds[loser as usize], &model.kinds[winner as usize]);
        let is_open = |site: NodeId| {
            let span = &self.graph[site].span;
            model.document.text(span) == loser_kind.name && !self.facts.allows("stolen-token", span)
        };
        let sites = self.sites().filter(|&(site, choices)| choices.contains(&loser) && is_open(site));
        let mut refusals = Vec::from_iter(sites.take_while(|_| self.has_fuel()).filter_map(|(site, _)| {
            let refusal = |words: Vec<Word>| {
                let at = words.iter().position(|word| word.site == site && word.terminal == loser)?;
                let mut changed = words.clone();
                changed[at].terminal = winner;
                self.matching(&changed, Matcher::accepts).filter(|&accepts| !accepts)?;
                let mut spelling = self.sound(&words)?;
                spelling.text.replace_range(spelling.spans[at].clone(), text);
                (!self.accepts(&spelling.text)).then_some(spelling.text)
            };
            // Another alternative may take the winner in the shortest program, and not after a sign, say.
            let program = refusal(Path::new(site, Some(site), Set::default()).finish(self)?.words)
                .or_else(|| self.draws(site, Semantics::Ordered, DRAWS).filter_map(refusal).min_by_key(String::len))?;
            Some((program, &self.graph[site].span))
        }));
        refusals.sort_by_key(|(program, span)| (program.len(), span.start));
        let (program, place) =
            refusals.first().filter(|_| !self.facts.allows("stolen-token", &loser_kind.span))?.clone();

        let (asked, given) = (&loser_kind.name, &winner_kind.name);
        let message = format!("{} is rejected: {} becomes `{given}`, and not `{asked}`", shown(&program), quote(text));
        let either = format!("({asked} / {given})");
        let spans: HashSet<_> = refusals.iter().map(|&(_, span)| span).collect();
        let help = format!("write `{either}` wherever both will do, or mark `{asked}` `@(contextual)`");
        let warning = Diagnostic::warning("stolen-token", message, place.clone())
            .with_label(format!("its pattern matches {}", quote(text)))
            .with_note(winner_kind.span.clone(), "this matches it too, and is declared first")
            .with_help(help);
        let edits = spans.into_iter().map(|span| Edit::new(span.clone(), &either));
        let proposals = [Some(Fix::new(format!("write `{either}`"), edits)), edits::make_contextual(model, loser_kind)];
        Some(Finding { proposals: proposals.into_iter().flatten().collect(), ..Finding::new(warning, program) })
    }
}
