//! Finds two tokens that people write with nothing between them, and that the scanner then cuts in another place.
//!
//! Most pairs that run together are meant to, as two names are, or `-` and `-`. Only four kinds are taken for traps.

use felys_compile::rules::Set;
use felys_diagnostic::quote;
use felys_notation::syntax::ast::{Form, Literal};
use felys_peg::{Diagnostic, Edit, Fix};

use super::{Probe, shown};
use crate::lint::bnf::{Path, Verdict, Wish};
use crate::lint::{Finding, edits};
use crate::sample::{NodeId, Spelling, Texts, Word};

/// The steps for finding a program in which one place has the second token after it.
const STEPS: usize = 20_000;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Merge {
    /// A lexeme takes a part of the sign after it, as `1.` does in `1..3`.
    Split,
    /// A lexeme takes the sign before it, as `-2` does in `1-2`.
    Sign,
    /// Two closing brackets are another literal, as in `A<B<C>>`.
    Closers,
    /// Two tokens of one lexeme and the sign between them are another lexeme, as in `t.0.1`.
    Joined,
}

struct Pair {
    merge: Merge,
    first: u16,
    second: u16,
    /// The token that the scanner makes, and its length.
    winner: (u16, usize),
    /// The character after that token.
    next: char,
}

impl Pair {
    /// Which of the tokens is the sign.
    fn sign(&self) -> usize {
        usize::from(matches!(self.merge, Merge::Split | Merge::Joined))
    }
}

pub(super) fn find(probe: &Probe<'_>) -> Vec<Finding> {
    let (scanner, speller) = (probe.facts.scanner, &probe.stock.speller);
    let mut followers = vec![Set::default(); scanner.terminals.len()];
    let mut wanted = Set::default();
    for (site, choices) in probe.sites().filter(|(_, choices)| choices.len() == 1) {
        wanted.insert(choices[0] as usize);
        followers[choices[0] as usize] = followers[choices[0] as usize].or(probe.follow(site));
    }
    let mut findings = Vec::new();
    for mode in speller.modes() {
        let here = wanted.and(&mode.terminals);
        let text = |terminal: usize| speller.plain(mode, terminal as u16).filter(|_| here.contains(terminal));
        let texts: Vec<Option<String>> = (0..scanner.terminals.len()).map(text).collect();
        let pairs = here.iter().flat_map(|first| followers[first].iter().map(move |second| (first, second)));
        for (first, second) in pairs.take_while(|_| probe.has_fuel()) {
            let (Some(left), Some(right)) = (&texts[first], &texts[second]) else { continue };
            probe.spend(left.len() + right.len());
            let (first, second) = (first as u16, second as u16);
            let joined = mode.longest(&format!("{left}{right}{left}")).filter(|&(winner, length)| {
                winner != first
                    && length == 2 * left.len() + right.len()
                    && followers[second as usize].contains(first as usize)
            });
            let Some((winner, length)) = joined.or_else(|| mode.longest(&format!("{left}{right}"))) else { continue };
            let is_pattern = |terminal: u16| scanner.terminal(terminal).literal.is_empty();
            let merge = match () {
                () if length <= left.len() || !wanted.contains(winner as usize) => continue,
                () if joined.is_some() && is_pattern(first) && probe.is_sign(second) => Merge::Joined,
                () if joined.is_some() => continue,
                () if is_pattern(first) && probe.is_sign(second) && length < left.len() + right.len() => Merge::Split,
                () if matches!(&*scanner.terminal(first).literal, "+" | "-" | ".")
                    && winner == second
                    && is_pattern(second) =>
                {
                    Merge::Sign
                }
                // `a.1`, where `.1` is a fraction.
                () if **left == *"." && is_pattern(second) && is_pattern(winner) && length == 1 + right.len() => {
                    Merge::Sign
                }
                () if first == second && matches!(&**left, ")" | "]" | "}" | ">") => Merge::Closers,
                () => continue,
            };
            let next = right.get(length - left.len()..).and_then(|rest| rest.chars().next()).unwrap_or_default();
            let pair = Pair { merge, first, second, winner: (winner, length), next };
            let mut sites = probe.sites().filter(|&(_, choices)| choices == [first]);
            findings.extend(sites.find_map(|(site, _)| probe.run_together(&pair, site)));
        }
    }
    findings
}

/// Finds trivia that takes a line break which rules ask for, once a space stands next to it.
pub(super) fn line_breaks(probe: &Probe<'_>) -> Vec<Finding> {
    let (scanner, speller) = (probe.facts.scanner, &probe.stock.speller);
    let in_mode = |mode: &Texts<'_>| {
        let (line_break, _) = mode.longest("\n")?;
        let swallows =
            |text: &str| mode.longest(text).filter(|&(one, length)| length == 2 && scanner.terminal(one).trivia);
        let (spaced, (trivia, _)) = [" \n", "\n "].into_iter().find_map(|text| Some((text, swallows(text)?)))?;
        let judge = |path: &Path| {
            let finding = path.finish(probe).and_then(|program| {
                let Spelling { mut text, spans, .. } = probe.sound(&program.words)?;
                text.replace_range(spans[program.own.start].clone(), spaced);
                let kind = &probe.facts.model.kinds[trivia as usize];
                let message = format!("{} is rejected: {} takes the line break", shown(&text), quote(&kind.name));
                let warning = Diagnostic::warning("greedy-lexeme", message, kind.span.clone())
                    .with_label("with a space beside it, this is the longest match")
                    .with_note(probe.graph[path.words[0].site].span.clone(), "so this is not found")
                    .with_help("take `\\n` out of it");
                (!probe.accepts(&text)).then(|| Finding::new(warning, text))
            });
            // The layout supplies a last line break, so it may take another line to show the loss.
            let onward = Wish { next: speller.writable.clone(), climbs: true, state: 0 };
            finding.map_or(if path.words.len() == 1 { Verdict::GoOn(onward) } else { Verdict::Drop }, Verdict::Found)
        };
        let mut sites = probe.sites().filter(|&(_, choices)| choices == [line_break]);
        sites.find_map(|(site, _)| {
            probe.search(Path::new(site, Some(site), Set::single(line_break as usize)), STEPS, judge)
        })
    };
    speller.modes().iter().filter_map(in_mode).collect()
}

impl Probe<'_> {
    /// A program that has the pair at this place, and is accepted only with a gap in it.
    fn run_together(&self, pair: &Pair, site: NodeId) -> Option<Finding> {
        let tokens = &[pair.first, pair.second, pair.first][..2 + usize::from(pair.merge == Merge::Joined)];
        self.follow(site).contains(pair.second as usize).then_some(())?;
        self.search(Path::new(site, Some(site), Set::single(pair.first as usize)), STEPS, |path| {
            if let Some(&next) = tokens.get(path.words.len()) {
                return Verdict::GoOn(Wish { next: Set::single(next as usize), climbs: true, state: path.words.len() });
            }
            let finding = path.finish(self).and_then(|program| {
                let (at, spelling) = (program.own.start, self.sound(&program.words)?);
                let (spans, mut text) = (&spelling.spans, spelling.text.clone());
                // The sign is closed up on both sides, as people write it.
                let sign = at + pair.sign();
                let gaps = if pair.merge == Merge::Closers { at..at + 1 } else { sign.saturating_sub(1)..sign + 1 };
                let is_gap = |&left: &usize| {
                    left == at
                        || spans.get(left + 1).is_some()
                            && !self.is_sign(program.words[if left < at { left } else { left + 1 }].terminal)
                };
                gaps.rev()
                    .filter(is_gap)
                    .for_each(|left| text.replace_range(spans[left].end..spans[left + 1].start, ""));
                let joined =
                    String::from_iter(spans[at..at + tokens.len()].iter().map(|span| &spelling.text[span.clone()]));
                let taken = joined.get(..pair.winner.1)?;
                let is_rejected = !self.accepts(&text);
                let warning = is_rejected.then(|| self.merged(pair, &program.words[at..], &text, taken))?;
                let mut finding = Finding::new(warning, text);
                finding.proposals.extend(edits::make_contextual(self.model, &self.model.kinds[pair.winner.0 as usize]));
                Some(finding)
            });
            finding.map_or(Verdict::Drop, Verdict::Found)
        })
    }

    fn merged(&self, pair: &Pair, words: &[Word], program: &str, taken: &str) -> Diagnostic {
        let winner = &self.facts.model.kinds[pair.winner.0 as usize];
        let name = if winner.literal.is_some() { "token".to_owned() } else { quote(&winner.name) };
        let message = format!("{} is rejected: {} becomes one {name}", shown(program), quote(taken));
        let sign = words[pair.sign()];
        let written = self.written(sign.terminal as usize);
        let mut warning = Diagnostic::warning("merged-tokens", message, winner.span.clone())
            .with_label("the longest match wins")
            .with_note(self.graph[sign.site].span.clone(), "so this is found only with a space beside it");
        match pair.merge {
            Merge::Joined => warning
                .with_help(format!("mark {name} `@(contextual)`, so that it is tried only where a rule names it")),
            Merge::Sign if pair.winner.0 != pair.second => {
                warning.with_help(format!("let no {name} start with {written}, or mark it `@(contextual)`"))
            }
            Merge::Sign => {
                warning.with_help(format!("take the sign out of the lexeme, and write {written} before it in a rule"))
            }
            Merge::Closers => {
                warning.with_help(format!("write `{written} ^{written}` in its place, which is two tokens that touch"))
            }
            Merge::Split => {
                let next = pair.next;
                let guard = format!("!{}", Literal { text: next.into(), any_case: false });
                let help = format!("end the alternative that matches {} with `{guard}`", quote(taken));
                let edit = self.guard(pair.winner.0, next, &guard);
                warning.fix = edit.map(|edit| Fix::new(&help, [edit]));
                warning.with_help(help)
            }
        }
    }

    /// Puts a lookahead at the end of a lexeme, if it has one alternative and no rule has that character after it.
    fn guard(&self, terminal: u16, next: char, guard: &str) -> Option<Edit> {
        let model = self.facts.model;
        let lexeme = model.document.declarations[model.kinds[terminal as usize].declaration?].as_lexeme()?;
        let sites = self.sites().filter(|(_, choices)| choices.contains(&terminal));
        let mut followers = sites.flat_map(|(site, _)| self.follow(site).iter());
        let is_needed = followers.any(|one| self.facts.scanner.terminals[one].literal.starts_with(next));
        let end = lexeme.pattern.span.end;
        (!is_needed && !matches!(lexeme.pattern.form, Form::Choice(_)))
            .then(|| Edit::new(end..end, format!(" {guard}")))
    }
}
