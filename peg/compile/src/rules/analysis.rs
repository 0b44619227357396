//! What can be known of an expression before it runs: one small function for each property.

use std::ops::Deref;

use super::{Components, Emptiness, Expr, Form, Set};

/// The properties of a list of rule bodies, beyond their [`Emptiness`].
pub struct Analysis {
    /// Every terminal, and last the end of the input.
    pub all: Set,
    /// The terminal that stands for the end of the input.
    pub end: usize,
    /// The terminals that a rule can take where the scanner made another. In a plan there are none, since
    /// [`Form::Contextual`] has the scanner's terminals.
    pub contextual: Set,
    emptiness: Emptiness,
    starts: Vec<Start>,
    /// For each rule, terminals on which it is sure not to fail. Only [`Analysis::see_through_calls`] finds any.
    sure: Vec<Set>,
}

/// What an expression may do, by the next terminal. On any other it fails where it stands.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Start {
    /// Where it may take a token or raise an error.
    pub acts: Set,
    /// Where it may match without taking one.
    pub passes: Set,
}

/// How to compile one alternative of a choice.
pub struct Branch<'a> {
    /// The alternative.
    pub expr: &'a Expr,
    /// The terminals on which it is tried.
    pub on: Set,
    /// Whether a later alternative may be tried after it fails.
    pub backtracks: bool,
}

impl Analysis {
    /// Analyses the bodies of all rules, over this many terminals.
    pub fn new(bodies: &[&Expr], terminals: usize) -> Self {
        let calls: Vec<Vec<usize>> = bodies.iter().map(|body| body.calls()).collect();
        let mut analysis = Self {
            all: (0..=terminals).collect(),
            end: terminals,
            contextual: Set::default(),
            emptiness: Emptiness::new(bodies),
            starts: Vec::new(),
            sure: vec![Set::default(); bodies.len()],
        };
        analysis.starts =
            Components::solve(&calls, Start::default(), |rule, known| analysis.start_with(bodies[rule], known));
        analysis
    }

    /// Lets [`Self::cannot_fail`] know of the rules that are called, apart from those on a cycle of left recursion.
    pub fn see_through_calls(&mut self, bodies: &[&Expr], cyclic: &[bool]) {
        // What is found for callees first holds whatever is found later, so one pass is sound.
        let calls: Vec<Vec<usize>> = bodies.iter().map(|body| body.calls()).collect();
        for rule in Components::new(&calls).order.into_iter().filter(|&rule| !cyclic[rule]) {
            self.sure[rule] = self.sure(bodies[rule]);
        }
    }

    /// Whether a rule does anything but fail at once on this terminal.
    pub fn can_start(&self, rule: usize, terminal: usize) -> bool {
        self.starts[rule].acts.contains(terminal) || self.starts[rule].passes.contains(terminal)
    }

    /// As [`Self::start`], for items one after the other.
    pub fn start_of_all<'a>(&self, items: impl IntoIterator<Item = &'a Expr>) -> Start {
        self.start_of_sequence(items, &self.starts)
    }

    fn start_of_sequence<'a>(&self, items: impl IntoIterator<Item = &'a Expr>, rules: &[Start]) -> Start {
        let mut all = Start { acts: Set::default(), passes: self.all.clone() };
        for item in items {
            if all.passes.is_empty() {
                break;
            }
            let item = self.start_with(item, rules);
            all = Start { acts: all.acts.or(&all.passes.and(&item.acts)), passes: all.passes.and(&item.passes) };
        }
        all
    }

    /// Its FIRST set, and where it may be empty.
    pub fn start(&self, expr: &Expr) -> Start {
        self.start_with(expr, &self.starts)
    }

    /// The terminals on which it does anything but fail at once.
    pub fn viable(&self, expr: &Expr) -> Set {
        self.start(expr).viable()
    }

    fn start_with(&self, expr: &Expr, rules: &[Start]) -> Start {
        let passes = |passes: Set| Start { acts: Set::default(), passes };
        let start = |inner: &Expr| self.start_with(inner, rules);
        match &expr.form {
            Form::Token(set, _) => Start { acts: set.clone(), passes: Set::default() },
            Form::End => passes(Set::single(self.end)),
            Form::Contextual { next, .. } => Start { acts: next.clone(), passes: Set::default() },
            Form::Touch | Form::LineBreak(_) | Form::InColumn | Form::Note(_) | Form::Same(_) | Form::Finish { .. } => {
                passes(self.all.clone())
            }
            Form::Call(rule, _) => rules[*rule].clone(),
            Form::Sequence(items) => self.start_of_sequence(items, rules),
            Form::Choice(items) => items.iter().map(start).fold(Start::default(), |all, item| Start {
                acts: all.acts.or(&item.acts),
                passes: all.passes.or(&item.passes),
            }),
            Form::Star(item) | Form::Extend(item) => Start { passes: self.all.clone(), ..start(item) },
            Form::Plus(item, separator) => {
                let first = start(item);
                let then = separator.as_deref().map_or_else(Set::default, |separator| start(separator).acts);
                Start { acts: first.acts.or(&first.passes.and(&then)), ..first }
            }
            Form::Offside(item) => start(item),
            Form::Ahead(item) => passes(start(item).viable()),
            Form::Not(item) => {
                passes(if let Form::Token(set, _) = &item.form { self.all.without(set) } else { self.all.clone() })
            }
            Form::Required(item, _) => Start { acts: self.all.clone(), ..start(item) },
            Form::Forbid(item) => Start { acts: start(item).viable(), passes: self.all.clone() },
        }
    }

    /// Whether it is sure not to fail when the next terminal is in `known`. Raising an error is not failing.
    pub fn cannot_fail(&self, expr: &Expr, known: &Set) -> bool {
        known.is_subset(&self.sure(expr))
    }

    /// Terminals on which it is sure not to fail.
    fn sure(&self, expr: &Expr) -> Set {
        self.sure_with(expr, &|rule| self.sure[rule].clone())
    }

    /// Terminals on which it is sure not to fail, where `call` gives those of each rule.
    pub fn sure_with(&self, expr: &Expr, call: &dyn Fn(usize) -> Set) -> Set {
        match &expr.form {
            Form::Token(set, _) => set.clone(),
            Form::End => Set::single(self.end),
            Form::Call(rule, _) => call(*rule),
            Form::Sequence(items) => self.sure_of_all(items.iter(), call),
            Form::Choice(items) => items.iter().fold(Set::default(), |all, item| all.or(&self.sure_with(item, call))),
            Form::Plus(item, _) | Form::Offside(item) => self.sure_with(item, call),
            Form::Ahead(item) if let Form::Token(set, _) = &item.form => set.clone(),
            Form::Not(item) => self.all.without(&self.rivals_of(&self.viable(item))),
            Form::Star(_) | Form::Extend(_) | Form::Required(..) | Form::Forbid(_) => self.all.clone(),
            Form::Finish { .. } | Form::Note(_) => self.all.clone(),
            Form::Touch | Form::LineBreak(_) | Form::InColumn | Form::Same(_) => Set::default(),
            Form::Contextual { .. } | Form::Ahead(_) => Set::default(),
        }
    }

    /// As [`Self::sure_with`], for items one after the other. The last item that can fail must be sure, and each item
    /// before it sure to match nothing. So `'a'? 'b' 'c'*` is sure on `b`, and not on `a`.
    pub fn sure_of_all<'a>(
        &self,
        items: impl DoubleEndedIterator<Item = &'a Expr>,
        call: &dyn Fn(usize) -> Set,
    ) -> Set {
        let backwards = items.rev().map(|item| (item, self.sure_with(item, call)));
        let mut fallible = backwards.skip_while(|(_, set)| *set == self.all);
        let Some((_, mut set)) = fallible.next() else { return self.all.clone() };
        while !set.is_empty()
            && let Some((item, earlier)) = fallible.next()
        {
            set = set.and(&earlier).without(&self.rivals_of(&self.start(item).acts));
        }
        set
    }

    /// The terminals that a rule may take at a place where one of these can be taken.
    pub fn rivals_of(&self, terminals: &Set) -> Set {
        match () {
            () if terminals.is_empty() => Set::default(),
            () if terminals.and(&self.contextual).is_empty() => terminals.or(&self.contextual),
            () => self.all.clone(),
        }
    }

    /// Whether it has taken and logged nothing whenever it fails, so that trying it needs no backtrack point.
    pub fn fails_in_place(&self, expr: &Expr) -> bool {
        match &expr.form {
            Form::Token(..) | Form::Contextual { .. } => true,
            Form::Choice(items) => items.iter().all(|item| self.fails_in_place(item)),
            Form::Sequence(items) => {
                let mut rest = items.iter().skip_while(|item| item.is_guard());
                rest.next().is_none_or(|first| self.fails_in_place(first))
                    && rest.all(|item| self.sure(item) == self.all)
            }
            _ => expr.is_guard() || self.sure(expr) == self.all,
        }
    }

    /// The alternatives that can be reached when the next terminal is in `known`.
    pub fn branches<'a>(&self, alternatives: &'a [Expr], known: &Set) -> Vec<Branch<'a>> {
        let mut open = known.clone();
        let mut branches = Vec::new();
        for expr in alternatives {
            let on = self.viable(expr).and(&open);
            if !on.is_empty() {
                let backtracks = !self.cannot_fail(expr, &on);
                if !backtracks {
                    open = open.without(&on);
                }
                branches.push(Branch { expr, on, backtracks });
            }
        }
        let mut later = Set::default();
        for branch in branches.iter_mut().rev() {
            branch.backtracks &= !branch.on.and(&later).is_empty();
            later = later.or(&branch.on);
        }
        branches
    }
}

impl Deref for Analysis {
    type Target = Emptiness;

    fn deref(&self) -> &Emptiness {
        &self.emptiness
    }
}

impl Start {
    /// The terminals on which the expression does anything but fail at once.
    pub fn viable(&self) -> Set {
        self.acts.or(&self.passes)
    }
}
