//! Tries each place of a lexeme with the texts and the spacing that could make another token of it.
//!
//! The other passes write each token in its plainest way. A person also writes blanks before it, or a text that is
//! nothing but blanks, or one that begins like some other token.

use std::collections::HashSet;

use felys_compile::rules::Set;
use felys_diagnostic::quote;
use felys_peg::{Diagnostic, Edit, Fix};

use super::{Probe, shown};
use crate::lint::bnf::{Path, Verdict, Wish};
use crate::lint::{Finding, edits};
use crate::sample::{Gap, NodeId, Op, Spelling, Word};

/// The steps for finding the programs that go on in each way after one place.
const STEPS: usize = 4_000;

pub(super) fn find(probe: &Probe<'_>) -> Vec<Finding> {
    let (mut findings, mut blamed) = (Vec::new(), HashSet::new());
    let (kinds, main) = (&probe.model.kinds, &probe.stock.speller.modes()[0]);
    let is_trivia = |(terminal, length): (u16, usize)| kinds[terminal as usize].trivia && length == 1;
    let skips_blanks = main.longest(" ").is_some_and(is_trivia);
    for (site, choices) in probe.sites().take_while(|_| probe.has_fuel()) {
        let &[terminal] = choices else { continue };
        let kind = &kinds[terminal as usize];
        let found = match kind.contextual {
            true if kind.raw && skips_blanks => {
                probe.lost_blank(site, terminal).or_else(|| probe.too_late(site, terminal))
            }
            true => probe.too_late(site, terminal),
            false if skips_blanks => probe.indented(site, terminal),
            false => None,
        };
        findings.extend(found.filter(|finding| blamed.insert(finding.warning.span.clone())));
    }
    findings
}

impl Probe<'_> {
    /// The shortest program through a place, spelt, with the index of the word there.
    fn through(&self, site: NodeId) -> Option<(Vec<Word>, Spelling, usize)> {
        let program = Path::new(site, Some(site), Set::default()).finish(self)?;
        let spelling = self.sound(&program.words)?;
        Some((program.words, spelling, program.own.start))
    }

    /// A lexeme that can begin with a blank takes the token after the blanks too.
    fn indented(&self, site: NodeId, terminal: u16) -> Option<Finding> {
        let (kinds, main) = (&self.model.kinds, &self.stock.speller.modes()[0]);
        let own = self.stock.speller.plain(main, terminal)?;
        self.spend(own.len());
        let takes_all = |&(winner, length): &(u16, usize)| {
            length > own.len() && winner != terminal && !kinds[winner as usize].trivia
        };
        let (winner, _) = main.longest(&format!(" {own}")).filter(takes_all)?;
        let (words, Spelling { mut text, spans, .. }, at) = self.through(site)?;
        (words[at].gap != Gap::Touching).then_some(())?;
        text.insert_str(spans[at].start, "  ");
        // Where the program is rejected, so is any with a blank in it, and another pass says so.
        (self.terminal_at(&text, spans[at].start + 2)? == winner).then_some(())?;
        let (kind, own) = (&kinds[winner as usize], quote(&text[spans[at].start + 2..spans[at].end + 2]));
        let message = format!("in {}, `{}` takes {own} with the blanks before it", shown(&text), kind.name);
        let warning = Diagnostic::warning("greedy-lexeme", message, kind.span.clone())
            .with_label("this can begin with a blank, and the longest match wins")
            .with_note(self.graph[site].span.clone(), "so this is not found after a blank")
            .with_help("let it begin with something other than a blank, as in `[^ \\n] .*`");
        Some(warning.into())
    }

    /// A raw text that is only a blank is skipped as trivia, where a rule tries some other token first.
    fn lost_blank(&self, site: NodeId, terminal: u16) -> Option<Finding> {
        let kind = &self.model.kinds[terminal as usize];
        // One that is only ever blanks loses no text.
        edits::automaton(kind).filter(|dfa| dfa.accepts(" ") && dfa.accepts("a"))?;
        let is_literal = |&one: &usize| self.model.kinds[one].literal.is_some();
        let followers: Set = self.follow(site).iter().filter(is_literal).collect();
        self.search(Path::new(site, Some(site), Set::single(terminal as usize)), STEPS, |path| {
            if path.words.len() == 1 {
                return Verdict::GoOn(Wish { next: followers.clone(), climbs: true, state: 0 });
            }
            let finding = path.finish(self).and_then(|program| {
                let (at, Spelling { mut text, spans, .. }) = (program.own.start, self.sound(&program.words)?);
                text.replace_range(spans[at].start..spans[at + 1].start, " ");
                self.terminal_at(&text, spans[at].start).filter(|&found| self.model.kinds[found as usize].trivia)?;
                let next = &self.graph[program.words[at + 1].site].span;
                let message = format!("in {}, the blank is skipped as trivia, and is no `{}`", shown(&text), kind.name);
                let warning = Diagnostic::warning("greedy-lexeme", message, self.graph[site].span.clone())
                    .with_label("this would take the blank, and is tried too late")
                    .with_note(next.clone(), "this is tried first, and passes over trivia")
                    .with_help(format!("try `{}` first, or write `^` before the other token", kind.name));
                let touch = Edit::new(next.start..next.start, "^");
                let touch = Fix::new(format!("write `^` before {}", self.model.document.text(next)), [touch]);
                Some(Finding::new(warning.with_fix(touch), text))
            });
            finding.map_or(Verdict::Drop, Verdict::Found)
        })
    }

    /// A contextual token that begins like the token of an earlier alternative is never tried.
    fn too_late(&self, site: NodeId, terminal: u16) -> Option<Finding> {
        let (graph, kind, speller) = (self.graph, &self.model.kinds[terminal as usize], &self.stock.speller);
        let (mut own, mut choice) = (site, graph[site].context.1?);
        while graph[choice].op != Op::Choice {
            graph.siblings(choice, own).0.is_empty().then_some(())?;
            (own, choice) = (choice, graph[choice].context.1?);
        }
        let (dfa, (_, spelling, at)) = (edits::automaton(kind)?, self.through(site)?);
        let plain = &spelling.text[spelling.spans[at].clone()];
        let earlier = graph[choice].children.iter().take_while(|&&rival| rival != own);
        let starts = earlier.flat_map(|&rival| graph[rival].start.first.iter().map(move |first| (rival, first)));
        // A literal is meant to win, as a keyword does.
        let mut starts = starts.filter(|&(_, first)| self.model.kinds[first].literal.is_none());
        starts.find_map(|(rival, first)| {
            let start = speller.plain(&speller.modes()[0], first as u16).filter(|_| self.has_fuel())?;
            let texts = ["*", " ", "-", "."].map(|sign| format!("{start}{sign}{plain}"));
            let mut programs = texts.iter().filter(|text| dfa.accepts(text)).map(|text| {
                let mut program = spelling.text.clone();
                program.replace_range(spelling.spans[at].clone(), text);
                program
            });
            let program = programs.find(|program| !self.accepts(program))?;
            let (guard, rival, own) = (self.lookahead_after(rival), self.extent(rival), self.extent(own));
            let message =
                format!("{} is rejected: an earlier alternative matches just {}", shown(&program), quote(&start));
            let mut warning = Diagnostic::warning("early-match", message, own.clone())
                .with_label("this would match all of it, and is not tried")
                .with_note(rival.clone(), "this matches first")
                .with_help(
                    "end the earlier alternative with a lookahead at what must follow it, or put this one first",
                );
            warning.fix = guard;
            let mut finding = Finding::new(warning, program);
            finding.proposals.extend(edits::move_before(self.model, &[own], &rival));
            Some(finding)
        })
    }
}
