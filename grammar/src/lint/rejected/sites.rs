//! Finds tokens that a rule asks for where the scanner never makes them: in another mode, under a lexeme that takes
//! everything, or against the layout.

use std::collections::{BTreeSet, HashSet};

use felys_compile::rules::Set;
use felys_diagnostic::quote;
use felys_peg::{Diagnostic, Edit, Fix};
use indexmap::IndexMap;

use super::{DRAWS, Probe, TEXT_STEPS, shown};
use crate::lint::bnf::Path;
use crate::lint::{Finding, edits};
use crate::sample::{Clash, Dice, Matcher, NodeId, Op, Semantics, Spelling, Word};

/// What is wrong at a word of a rejected program.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Fault {
    /// The word has this terminal, and the scanner is in this mode.
    Mode(u16, u16),
    Swallowed(u16),
    /// The layout makes no such token there.
    Dropped(u16),
    /// The layout puts this token next to it.
    Added(u16),
}

pub(super) fn find(probe: &Probe<'_>) -> Vec<Finding> {
    // Every token, and every pass through a loop, since the shortest program around a token may have none.
    let graph = probe.graph;
    let bodies = graph.reachable().filter(|&id| graph[id].op == Op::Loop).map(|id| graph[id].children[0]);
    let aims = probe.sites().map(|(site, _)| site).chain(bodies.filter(|&body| graph.is_reachable(body)));
    let programs = aims
        .take_while(|_| probe.has_fuel())
        .filter_map(|aim| Some((aim, Path::new(aim, Some(aim), Set::default()).finish(probe)?.words)));
    let mut programs: Vec<(NodeId, Vec<Word>)> = programs.collect();
    programs.sort_by_key(|(_, words)| words.len());

    let (mut findings, mut reported, mut sound) = (Vec::new(), HashSet::new(), HashSet::new());
    let mut reached = HashSet::new();
    for (aim, words) in programs.iter().take_while(|_| probe.has_fuel()) {
        let terminals = || Vec::from_iter(words.iter().map(|word| (word.terminal, word.gap)));
        if sound.contains(&terminals()) {
            continue;
        }
        let spelling = probe.spell(words);
        let mut faults = probe.faults(words, &spelling);
        faults.retain(|(_, fault)| !reported.contains(fault));
        if faults.is_empty() || probe.matching(words, Matcher::accepts) != Some(true) || probe.accepts(&spelling.text) {
            sound.insert(terminals());
        // A rule that serves in several places need not be right for this one.
        } else if probe.is_out_of_reach(*aim, &mut reached) {
            for (at, fault) in faults.into_iter().filter(|&(_, fault)| reported.insert(fault)) {
                let warning = probe.blame(fault, words, &spelling, at);
                findings.push((aim, Finding::new(warning, spelling.text.clone())));
            }
        }
    }
    findings.into_iter().filter(|(aim, _)| !reached.contains(aim)).map(|(_, finding)| finding).collect()
}

impl Probe<'_> {
    /// Each word that is out of its mode, or else the first thing that the scanner does otherwise.
    fn faults(&self, words: &[Word], spelling: &Spelling) -> Vec<(usize, Fault)> {
        let fault = |&(at, clash): &(usize, Clash)| match clash {
            Clash::Mode(mode) => (at, Fault::Mode(words[at].terminal, mode)),
            Clash::Swallowed(winner) => (at, Fault::Swallowed(winner)),
        };
        let (modes, swallowed): (Vec<_>, Vec<_>) =
            spelling.clashes.iter().map(fault).partition(|(_, fault)| matches!(fault, Fault::Mode(..)));
        if !modes.is_empty() {
            return modes;
        }
        Vec::from_iter(swallowed.into_iter().min_by_key(|&(at, _)| at).or_else(|| self.layout_fault(words, spelling)))
    }

    fn layout_fault(&self, words: &[Word], spelling: &Spelling) -> Option<(usize, Fault)> {
        let scanner = self.facts.scanner;
        // Only a parse can tell the tokens of a text that has contextual ones.
        let is_scanned = |word: &Word| !self.facts.model.kinds[word.terminal as usize].contextual;
        let layout = scanner.layout.as_ref().filter(|_| words.iter().all(is_scanned))?;
        let is_layout = |&one: &u16| {
            one == layout.newline || layout.blocks.is_some_and(|pair| <[u16; 2]>::from(pair).contains(&one))
        };
        let tokens = scanner.scan(&spelling.text);
        let scanned: Vec<u16> =
            tokens.terminals().iter().copied().filter(|&one| !scanner.terminal(one).trivia).collect();
        let at = words.iter().zip(&scanned).take_while(|(word, found)| word.terminal == **found).count();
        match words.get(at).map(|word| word.terminal).filter(is_layout) {
            Some(meant) => Some((at, Fault::Dropped(meant))),
            None => Some((at.saturating_sub(1), Fault::Added(scanned.get(at).copied().filter(is_layout)?))),
        }
    }

    /// Whether all the tries at a program through this node fail. `reached` gathers the tokens of those that do not.
    fn is_out_of_reach(&self, site: NodeId, reached: &mut HashSet<NodeId>) -> bool {
        let mut dice = Dice(0);
        if reached.contains(&site) {
            return false;
        }
        let accepted = self.draws(site, Semantics::Ordered, DRAWS).find(|words| {
            self.spend(2 * TEXT_STEPS);
            self.stock.write(words, &mut dice).is_some()
        });
        reached.extend(accepted.iter().flatten().map(|word| word.site));
        accepted.is_none() && self.has_fuel()
    }

    /// The declaration of a lexeme that puts a literal of the rules into more modes.
    fn lexeme_for(&self, terminal: u16, modes: &BTreeSet<&str>) -> Option<String> {
        let kind = &self.model.kinds[terminal as usize];
        let literal = kind.literal.as_ref().filter(|_| kind.declaration.is_none())?;
        let is_word = literal.text.chars().all(|letter| letter.is_ascii_alphabetic());
        let base = if is_word { literal.text.to_uppercase() } else { "SIGN".to_owned() };
        let names = [base.clone()].into_iter().chain((terminal..).map(|number| format!("{base}_{number}")));
        let mut names = names.skip(usize::from(!is_word || matches!(&*base, "ANY" | "EOF")));
        let name = names.find(|name| !self.model.names.contains_key(name))?;
        Some(format!("@(mode(main, {})) rex {name}: {literal} ;", Vec::from_iter(modes.iter().copied()).join(", ")))
    }

    fn blame(&self, fault: Fault, words: &[Word], spelling: &Spelling, at: usize) -> Diagnostic {
        let (model, place) = (self.facts.model, self.graph[words[at].site].span.clone());
        let (program, text) = (shown(&spelling.text), quote(&spelling.text[spelling.spans[at].clone()]));
        let kind = |terminal: u16| &model.kinds[terminal as usize];
        match fault {
            Fault::Mode(terminal, mode) => {
                let (kind, mode) = (kind(terminal), &model.modes[mode as usize]);
                let message = format!(
                    "{program} is rejected: {text} comes in the mode `{mode}`, which has no {}",
                    quote(&kind.name)
                );
                let warning =
                    Diagnostic::warning("wrong-mode", message, place).with_label("no such token is made here");
                if kind.declaration.is_some() {
                    let warning = warning.with_note(kind.span.clone(), "declared here");
                    return warning.with_help(format!(
                        "list `{mode}` in its `@(mode(…))`, or see that the tokens before it push or pop"
                    ));
                }
                // The program parses only once all its literals are in their modes.
                let mut strays = IndexMap::<u16, BTreeSet<&str>>::new();
                for &(at, clash) in &spelling.clashes {
                    let Clash::Mode(mode) = clash else { continue };
                    strays.entry(words[at].terminal).or_default().insert(&model.modes[mode as usize]);
                }
                let lexemes = strays.iter().filter_map(|(&terminal, modes)| self.lexeme_for(terminal, modes));
                let lexemes = Vec::from_iter(lexemes);
                let end = model.document.declaration_at(warning.span.start).map_or(0, |rule| rule.span.end);
                let help = format!("the literals of rules are in `main` alone: declare `{}`", lexemes.join(" "));
                warning.with_fix(Fix::new(help, [Edit::new(end..end, format!("\n{}", lexemes.join("\n")))]))
            }
            Fault::Swallowed(winner) => {
                let (name, span) = (quote(&kind(winner).name), &kind(winner).span);
                let message = format!("{program} is rejected: {name} takes {text} together with what follows");
                let has_trivia = model.kinds.iter().any(|kind| kind.trivia);
                let mut warning = Diagnostic::warning("greedy-lexeme", message, span.clone())
                    .with_label("the longest match wins, whatever the rules ask for")
                    .with_note(place, "so this is never a token of its own");
                let is_apt = has_trivia || edits::is_free_text(kind(winner));
                warning.fix = edits::make_contextual(model, kind(winner)).filter(|_| is_apt);
                warning.with_help(match has_trivia {
                        _ if kind(winner).contextual => "leave out of it the character that must end it",
                        true => "make it one lexeme with the tokens around it, or mark it `@(contextual)`, so that it is tried only where a rule names it",
                        false => "nothing can stand between tokens: add `@(skip) rex SPACE: [ \\t\\r\\n]+ ;`, or mark this `@(contextual)`",
                    })
            }
            Fault::Dropped(terminal) => {
                let message =
                    format!("{program} is rejected: the scanner makes no {} here", quote(&kind(terminal).name));
                Diagnostic::warning("layout-mismatch", message, place).with_label("never found").with_help(
                    "a line break is a token only at the end of a line that has tokens, outside brackets; \
                     a block opens and closes only after one",
                )
            }
            Fault::Added(terminal) => {
                let name = quote(&kind(terminal).name);
                let message = format!("{program} is rejected: the scanner makes a {name} after {text}");
                Diagnostic::warning("layout-mismatch", message, place)
                    .with_label(format!("no rule takes a {name} after this"))
                    .with_help("every line of tokens ends in a line break, the last too: write `(line NEWLINE)*`")
            }
        }
    }
}
