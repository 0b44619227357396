//! Mends the choices and loops that lose a program, without losing another.
//!
//! A proposal is run on words alone. Where it is not enough, or brings another conflict to light, a second is made on
//! top of it, and the two count as one fix.

use std::cell::Cell;

use felys_compile::rules::Set;
use felys_peg::Fix;
use indexmap::IndexSet;

use super::cures::Proposal;
use super::draft::{Draft, edited};
use crate::grammar::Grammar;
use crate::lint::bnf::{Bnf, Cause, Reading, read};
use crate::sample::{Graph, Matcher, Semantics, Stock, Word};

/// What it counts for to read a draft, for each node of its graph.
const LOAD_STEPS: usize = 150;
/// The steps for each of the two kinds of program that are kept, and for all else that one trial does.
const STEPS: usize = 2_000_000;
/// How many of the shortest programs are kept, and about how many random ones.
const SHORTEST: usize = 400;
const RANDOM: usize = 600;
/// How many of the first proposals that fall short are built upon. Of later ones only one is.
const BRANCHES: usize = 2;

/// A grammar as it is being mended.
pub(in crate::lint) struct Mender<'a> {
    original: &'a Grammar,
    stock: &'a Stock<'a>,
    pub draft: Draft,
    /// Programs that the draft accepts, each with the declarations of the rules that it runs.
    kept: Vec<(Vec<Word>, Set)>,
    /// See [`Bnf::cures`].
    pub keeps_trees: bool,
    pub fuel: Cell<usize>,
}

/// A change that passed its trial.
pub(in crate::lint) struct Cure {
    pub fix: Fix,
    pub draft: Draft,
    /// The programs that it was put to besides those that are kept.
    programs: Vec<Vec<Word>>,
}

/// What a search for a cure is held to.
struct Goal<'a> {
    /// The first must come to be accepted, and the others stay so.
    programs: Vec<Vec<Word>>,
    /// How many more times a proposal may be built upon.
    follow_ups: usize,
    confirm: &'a mut dyn FnMut(&Draft) -> bool,
}

impl<'a> Mender<'a> {
    pub fn new(original: &'a Grammar, stock: &'a Stock<'a>, fuel: usize) -> Option<Self> {
        let draft = Draft::new(&edited(&original.model().document, []), original, stock)?;
        let mut mender = Self { original, stock, draft, kept: Vec::new(), keeps_trees: false, fuel: Cell::new(fuel) };
        let bnf = mender.bnf(&mender.draft, STEPS);
        let mut programs = bnf.shortest_programs(SHORTEST, STEPS / 4);
        let branches = Vec::from_iter(bnf.branches());
        bnf.fuel.set(STEPS);
        let count = RANDOM.div_ceil(branches.len().max(1)).clamp(2, 16);
        programs.extend(branches.iter().flat_map(|&branch| bnf.draws(branch, Semantics::Ordered, count)));
        mender.keep(programs);
        Some(mender)
    }

    pub fn bnf<'d>(&'d self, draft: &'d Draft, fuel: usize) -> Bnf<'d> {
        Bnf::new(&draft.model, &draft.graph, &self.stock.speller.writable, fuel)
    }

    pub fn spend(&self, steps: usize) {
        self.fuel.set(self.fuel.get().saturating_sub(steps));
    }

    pub fn programs(&self) -> impl Iterator<Item = &[Word]> {
        self.kept.iter().map(|(words, _)| &words[..])
    }

    /// Keeps those of the programs that the draft accepts.
    pub fn keep(&mut self, programs: impl IntoIterator<Item = Vec<Word>>) {
        let (Draft { model, graph }, bnf) = (&self.draft, self.bnf(&self.draft, usize::MAX));
        let run = |matcher: &mut Matcher<'_>| {
            let declaration = |rule| Some(model.instances.get(graph[rule].rule)?.declaration.index());
            matcher.accepts().then(|| matcher.entered().filter_map(declaration).collect())
        };
        let kept = Vec::from_iter(programs.into_iter().filter_map(|words| Some((bnf.matching(&words, run)??, words))));
        self.spend(usize::MAX - bnf.fuel.get());
        self.kept.extend(kept.into_iter().map(|(rules, words)| (words, rules)));
    }

    /// Makes a cure a part of the draft.
    pub fn commit(&mut self, cure: Cure) {
        let changed = self.changed(&cure.draft);
        let stale = self.kept.extract_if(.., |(_, rules)| !rules.and(&changed).is_empty()).map(|(words, _)| words);
        let stale: IndexSet<_> = cure.programs.into_iter().chain(stale).collect();
        self.draft = cure.draft;
        self.keep(stale);
    }

    /// The declarations that another draft has otherwise.
    fn changed(&self, other: &Draft) -> Set {
        let (old, new) = (&self.draft.model.document, &other.model.document);
        let pairs = old.declarations.iter().zip(&new.declarations).enumerate();
        pairs.filter(|(_, (one, other))| old.text(&one.span) != new.text(&other.span)).map(|(index, _)| index).collect()
    }

    /// Why a draft rejects words that its BNF derives.
    pub fn cause(&self, draft: &Draft, words: &[Word]) -> Option<Box<Cause>> {
        if let Reading::Derived(cause) = self.read(&draft.graph, words)? { Some(cause) } else { None }
    }

    fn is_derived(&self, graph: &Graph, words: &[Word]) -> bool {
        !matches!(self.read(graph, words), Some(Reading::NotDerived(..)))
    }

    fn read(&self, graph: &Graph, words: &[Word]) -> Option<Reading> {
        let mut matcher = Matcher::new(graph, words, STEPS);
        let reading = read(graph, words, &mut matcher);
        self.spend(2 * (STEPS - matcher.fuel));
        reading
    }

    /// A change after which these words are accepted and no others are known to be lost. `confirm` has the last word.
    pub fn cure(&self, words: &[Word], follow_ups: usize, mut confirm: impl FnMut(&Draft) -> bool) -> Option<Cure> {
        let mut goal = Goal { programs: vec![words.to_vec()], follow_ups, confirm: &mut confirm };
        let (mut fixes, draft) = self.mend(&self.draft, words, 0, &mut goal)?;
        let messages = Vec::from_iter(fixes.iter().rev().map(|fix| &*fix.message)).join(", and ");
        let fix = if fixes.len() == 1 { fixes.remove(0) } else { Fix::new(messages, self.draft.edits_to(&draft)) };
        Some(Cure { fix, draft, programs: goal.programs })
    }

    /// The first proposal for a cause that loses nothing, and after which `is_better` holds.
    pub fn improve(&self, cause: &Cause, words: &[Word], mut is_better: impl FnMut(&Draft) -> bool) -> Option<Fix> {
        let (bnf, mut programs) = (self.bnf(&self.draft, STEPS), Vec::new());
        let mut proposals = bnf
            .cures(cause, words, self.keeps_trees)
            .into_iter()
            .chain(bnf.for_callers(cause, words).map(Proposal::exact));
        let found = proposals.find(|proposal| {
            let next = self.attempt(&bnf, &bnf, proposal, &mut programs);
            next.is_some_and(|next| self.lost(&next, &programs).is_none() && is_better(&next))
        });
        found.map(|proposal| proposal.fix)
    }

    /// The fixes that lead from a draft to one that meets the goal, the last first. `rejected` is what it fails on.
    ///
    /// One change for all the uses of a rule is better than one for each. So a move, with the cures of what it loses,
    /// goes before an argument for a single use.
    fn mend(&self, draft: &Draft, rejected: &[Word], depth: usize, goal: &mut Goal<'_>) -> Option<(Vec<Fix>, Draft)> {
        let cause = self.cause(draft, rejected)?;
        self.spend(draft.graph.ids().count() * LOAD_STEPS / 4);
        let (bnf, current) = (self.bnf(draft, STEPS), self.bnf(&self.draft, usize::MAX));
        let general = bnf.cures(&cause, rejected, self.keeps_trees).into_iter().map(Some);
        let special = bnf.for_callers(&cause, rejected).map(|fix| Some(Proposal::exact(fix)));
        let mut partial: Vec<(Proposal, Draft, Vec<Word>)> = Vec::new();
        let build_on = |(proposal, next, lost): (Proposal, Draft, Vec<Word>), goal: &mut Goal<'_>| {
            goal.follow_ups = goal.follow_ups.checked_sub(1)?;
            let (mut fixes, draft) = self.mend(&next, &lost, depth + 1, goal)?;
            fixes.push(proposal.fix);
            Some((fixes, draft))
        };
        let found = general.chain([None]).chain(special).take_while(|_| self.fuel.get() > 0).find_map(|proposal| {
            let Some(proposal) = proposal else {
                let index = partial.iter().position(|(proposal, ..)| proposal.is_move() && depth == 0)?;
                return build_on(partial.remove(index), goal);
            };
            let next = self.attempt(&bnf, &current, &proposal, &mut goal.programs)?;
            let Some(lost) = self.lost(&next, &goal.programs) else {
                return (goal.confirm)(&next).then(|| (vec![proposal.fix], next));
            };
            // What a lookahead refuses is no longer in the BNF, and has no cause.
            let place = |draft: &Draft, it: &Cause| (it.meant.clone(), it.reached, draft.graph[it.node].rule);
            let is_new = |new: &Cause| lost != rejected || place(&next, new) != place(draft, &cause);
            if goal.follow_ups > 0 && self.cause(&next, &lost).is_some_and(|new| is_new(&new)) {
                // An exact lookahead that has won its program is the best ground to build on.
                let index = if depth > 0 && lost != rejected && !proposal.is_move() { 0 } else { partial.len() };
                partial.insert(index, (proposal, next, lost));
            }
            None
        });
        self.spend(STEPS - bnf.fuel.get() + (usize::MAX - current.fuel.get()));
        found.or_else(|| {
            partial.into_iter().take(if depth == 0 { BRANCHES } else { 1 }).find_map(|one| build_on(one, goal))
        })
    }

    /// The draft that a proposal makes of some rules, unless it plainly refuses what the `current` ones accept. The
    /// programs that it puts at risk are added to `programs`.
    fn attempt(
        &self,
        bnf: &Bnf<'_>,
        current: &Bnf<'_>,
        proposal: &Proposal,
        programs: &mut Vec<Vec<Word>>,
    ) -> Option<Draft> {
        let (accepted, rejected): (Vec<_>, Vec<_>) =
            bnf.at_risk(proposal).into_iter().partition(|words| current.takes(words));
        (accepted.is_empty() || !proposal.is_refusal()).then_some(())?;
        programs.extend(accepted);
        self.spend(bnf.graph.ids().count() * LOAD_STEPS);
        let next = Draft::new(&edited(&bnf.model.document, &proposal.fix.edits), self.original, self.stock)?;
        // What is rejected for another reason can be won later, but not once a lookahead has taken it out of the BNF.
        let is_taken_out =
            |words: &Vec<Word>| self.is_derived(bnf.graph, words) && !self.is_derived(&next.graph, words);
        (!proposal.is_refusal() || !rejected.iter().any(is_taken_out)).then_some(next)
    }

    /// The first program that a draft rejects, of these and then of those that are kept.
    fn lost(&self, draft: &Draft, programs: &[Vec<Word>]) -> Option<Vec<Word>> {
        let changed = self.changed(draft);
        let kept = self.kept.iter().filter(|(_, rules)| !rules.and(&changed).is_empty());
        let mut programs = programs.iter().chain(kept.map(|(words, _)| words));
        let bnf = self.bnf(draft, usize::MAX);
        let rejected = programs.find(|words| !bnf.takes(words)).cloned();
        self.spend(usize::MAX - bnf.fuel.get());
        rejected
    }
}
