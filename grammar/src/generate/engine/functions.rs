//! Writes each routine of a plan as a function.
//!
//! The functions take only the way of valid, ordinary input. At an error, a deep stack or too much
//! backtracking they give up, and the machine takes over with the same plan, so the two cannot disagree.

use felys_peg::compile::{Plan, Routine};
use felys_peg::rules::{Branch, Components, Expr, Form, NO_FIELD, Set};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use syn::Lifetime;

use crate::generate::names::number;
use crate::lower::Model;

pub(super) fn all(model: &Model, plan: &Plan) -> TokenStream {
    let names: Vec<Ident> = plan
        .routines
        .iter()
        .enumerate()
        .map(|(index, routine)| format_ident!("rule_{index}_{}", snake(&model.rules[routine.rule].name)))
        .collect();
    let calls: Vec<Vec<usize>> = plan.routines.iter().map(|routine| routine.body.calls()).collect();
    let mut used: Vec<bool> = (0..calls.len()).map(|routine| routine < plan.rules).collect();
    let mut pending: Vec<usize> = (0..plan.rules).collect();
    while let Some(routine) = pending.pop() {
        pending.extend(calls[routine].iter().filter(|&&callee| !std::mem::replace(&mut used[callee], true)));
    }
    let recursive = Components::new(&calls).cyclic;
    let functions =
        plan.routines.iter().enumerate().filter(|&(index, _)| used[index]).map(|(index, routine)| {
            Writer { plan, names: &names, labels: 0 }.function(index, routine, recursive[index])
        });
    let (rules, count) = (&names[..plan.rules], number(plan.rules));
    quote! {
        static RULES: [Rule; #count] = [#(#rules),*];
        #(#functions)*
    }
}

fn snake(name: &str) -> String {
    name.split('_').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("_").to_lowercase()
}

/// The set as a pattern.
fn pattern(set: &Set) -> TokenStream {
    let members: Vec<usize> = set.iter().collect();
    let runs = members.chunk_by(|left, right| left + 1 == *right).map(|run| {
        match (number(run[0]), number(run[run.len() - 1])) {
            (only, _) if run.len() == 1 => quote!(#only),
            (first, last) => quote!(#first..=#last),
        }
    });
    quote!(#(#runs)|*)
}

/// Whether the next terminal is in the set.
fn next_in(set: &Set) -> TokenStream {
    let pattern = pattern(set);
    if set.is_empty() { quote!(false) } else { quote!(matches!(p.peek(at), #pattern)) }
}

struct Writer<'a> {
    plan: &'a Plan,
    names: &'a [Ident],
    labels: usize,
}

/// What the code does where an expression fails, and where it raises an error.
#[derive(Clone)]
struct Exits {
    fail: TokenStream,
    raise: TokenStream,
}

impl Exits {
    fn failing(&self, fail: TokenStream) -> Self {
        Self { fail, raise: self.raise.clone() }
    }
}

impl Writer<'_> {
    fn function(&mut self, index: usize, routine: &Routine, recursive: bool) -> TokenStream {
        let exits = Exits { fail: quote!(return Miss::at(at)), raise: quote!(return p.raise(at)) };
        let body = self.expr(&routine.body, &self.plan.analysis.all, &exits);
        let guard = recursive.then(|| {
            quote!(if p.is_too_deep() {
                return Miss::RAISED;
            })
        });
        let mut body = quote! {
            #guard
            let (mark, mut at) = (p.mark(), start);
            #body
            at
        };
        let (name, key, cyclic) = (&self.names[index], number(index), routine.cyclic);
        if routine.grows {
            body = quote!(p.grow(#key, start, |p, start| { #body }));
        }
        if routine.memo {
            body = quote!(p.remember(#key, #cyclic, start, |p, start| { #body }));
        }
        let allow = quote!(#[allow(unused, clippy::all, clippy::pedantic, clippy::nursery)]);
        let leaves = self.leaves(routine);
        if leaves.is_empty() {
            return quote!(#allow fn #name(p: &mut Parser<'_>, start: usize) -> usize { #body });
        }
        // The nodes of one token are made in the caller, which spares most calls.
        quote! {
            #allow
            #[inline(always)]
            fn #name(p: &mut Parser<'_>, start: usize) -> usize {
                fn longer(p: &mut Parser<'_>, start: usize) -> usize { #body }
                let shape = match p.peek(start) { #(#leaves)* _ => return longer(p, start) };
                p.node(shape, p.mark(), start, start + 1);
                start + 1
            }
        }
    }

    /// An arm from terminals to a shape for each alternative that is one token, and the first that they try.
    fn leaves(&self, routine: &Routine) -> Vec<TokenStream> {
        let (Form::Choice(alternatives), false) = (&routine.body.form, routine.grows) else { return Vec::new() };
        let mut taken = Set::default();
        let arms = alternatives.iter().filter_map(|alternative| {
            let viable = self.plan.analysis.viable(alternative);
            let on = viable.without(&taken);
            taken = taken.or(&viable);
            let [Expr { form: Form::Token(_, NO_FIELD), .. }, Expr { form: Form::Finish { shape, node: true }, .. }] =
                alternative.items()
            else {
                return None;
            };
            let (pattern, shape) = (pattern(&on), number(*shape));
            (!on.is_empty()).then(|| quote!(#pattern => #shape,))
        });
        arms.collect()
    }

    fn label(&mut self, name: &str) -> Lifetime {
        self.labels += 1;
        Lifetime::new(&format!("'{name}_{}", self.labels), Span::call_site())
    }

    /// Statements that match at `at` and move it on. `known` holds the terminals that can be next.
    fn expr(&mut self, expr: &Expr, known: &Set, exits: &Exits) -> TokenStream {
        let (analysis, Exits { fail, raise }) = (&self.plan.analysis, exits);
        match &expr.form {
            Form::Token(set, field) => {
                let next = next_in(set);
                let test = (!known.is_subset(set)).then(|| quote!(if !#next { #fail; }));
                let name =
                    Some(number(*field)).filter(|_| *field != NO_FIELD).map(|field| quote!(p.name_token(#field, at);));
                quote!(#test #name at += 1;)
            }
            Form::End => {
                let at_end = next_in(&Set::single(analysis.end));
                quote!(if !#at_end { #fail; })
            }
            Form::Touch => quote!(if !p.touches(at) { #fail; }),
            Form::Call(callee, field) => {
                let name = &self.names[*callee];
                let call = quote! {
                    at = #name(p, at);
                    if Miss::is(at) {
                        if at == Miss::RAISED { #raise; }
                        #fail;
                    }
                };
                if *field == NO_FIELD {
                    return call;
                }
                let method = if self.plan.routines[*callee].inline { quote!(name_all) } else { quote!(name_node) };
                let field = number(*field);
                quote!(let before = (p.mark(), at); #call p.#method(#field, before, at);)
            }
            Form::Sequence(items) => {
                let items = items.iter().enumerate();
                items
                    .map(|(index, item)| self.expr(item, if index == 0 { known } else { &analysis.all }, exits))
                    .collect()
            }
            Form::Choice(alternatives) => self.choice(&analysis.branches(alternatives, known), known, exits),
            Form::Star(item) | Form::Extend(item) => {
                let (on, again) = (analysis.viable(item), self.label("repeat"));
                let body = match analysis.cannot_fail(item, &on) {
                    true => self.expr(item, &on, &exits.failing(quote!(break #again))),
                    false => self
                        .attempt(item, &on, exits, quote!(continue #again))
                        .into_iter()
                        .chain(quote!(break;))
                        .collect(),
                };
                let goes_on = next_in(&on);
                quote!(#again: while #goes_on { #body })
            }
            Form::Plus(..) => unreachable!("desugaring leaves no `+`"),
            Form::Ahead(item) | Form::Not(item) | Form::Forbid(item) => {
                let matches = self.lookahead(item, known);
                match expr.form {
                    Form::Ahead(_) => quote!(if !(#matches) { #fail; }),
                    Form::Not(_) => quote!(if #matches { #fail; }),
                    _ => quote!(if #matches { #raise; }),
                }
            }
            Form::Required(item, _) => self.expr(item, known, &exits.failing(raise.clone())),
            Form::Finish { shape, node } => {
                let shape = number(*shape);
                if *node { quote!(p.node(#shape, mark, start, at);) } else { quote!() }
            }
        }
    }

    fn choice(&mut self, branches: &[Branch<'_>], known: &Set, exits: &Exits) -> TokenStream {
        let fail = &exits.fail;
        if branches.iter().all(|branch| !branch.backtracks) {
            let covered = branches.iter().fold(Set::default(), |all, branch| all.or(&branch.on));
            let complete = known.is_subset(&covered);
            let arms = branches.iter().enumerate().map(|(index, Branch { expr, on, .. })| {
                let (body, pattern) = (
                    self.expr(expr, on, exits),
                    if complete && index + 1 == branches.len() { quote!(_) } else { pattern(on) },
                );
                quote!(#pattern => { #body })
            });
            let arms: Vec<_> = arms.collect();
            let otherwise = (!complete || branches.is_empty()).then(|| quote!(_ => { #fail; }));
            return quote!(match p.peek(at) { #(#arms)* #otherwise });
        }
        let done = self.label("choice");
        let tries = branches.iter().map(|Branch { expr, on, backtracks }| {
            let body = match backtracks {
                true => self.attempt(expr, on, exits, quote!(break #done)),
                false => self.expr(expr, on, exits).into_iter().chain(quote!(break #done;)).collect(),
            };
            let pattern = pattern(on);
            quote!(if matches!(next, #pattern) { #body })
        });
        let tries: Vec<_> = tries.collect();
        quote!(#done: { let next = p.peek(at); #(#tries)* #fail; })
    }

    /// Runs `matched`, or backs up and falls through.
    fn attempt(&mut self, expr: &Expr, known: &Set, exits: &Exits, matched: TokenStream) -> TokenStream {
        let (label, raise) = (self.label("attempt"), &exits.raise);
        let body = self.expr(expr, known, &exits.failing(quote!(break #label)));
        quote! {
            let point = (p.mark(), at);
            #label: { #body #matched; }
            if !p.back_up(point, at) { #raise; }
            at = point.1;
        }
    }

    /// A condition: whether the expression matches here.
    fn lookahead(&mut self, item: &Expr, known: &Set) -> TokenStream {
        let on = self.plan.analysis.viable(item).and(known);
        let viable = next_in(&on);
        if matches!(item.form, Form::Token(..)) {
            return viable;
        }
        let label = self.label("look");
        let body = self.expr(item, &on, &Exits { fail: quote!(break #label false), raise: quote!(break #label false) });
        quote!(#viable && {
            let point = (p.mark(), at);
            let matched = #label: { #body true };
            if !p.back_up(point, at) { return Miss::RAISED; }
            at = point.1;
            matched
        })
    }
}
