//! Compiles a model to tables.

use std::collections::HashSet;

use felys_compile::Plan;
use felys_diagnostic::Diagnostic;
use felys_lexer::automata::{Dfa, Limit, MAX_STATES};
use felys_lexer::compile::{Lexeme, Lexicon};
use felys_lexer::scan::{Effect, Scanner, Table, Text};
use felys_tables::ids::{FieldId, NodeKind};
use felys_tables::{Shape, Structure, Tables};
use indexmap::IndexSet;

use super::overruled::overruled;
use super::recursion::has_call;
use super::{Model, editing, patterns};

/// The terminals that a table can produce, with repeats.
pub fn accepted(table: &Table) -> impl Iterator<Item = u16> {
    (0..table.state_count() as u16).flat_map(|state| table.may_accept(state))
}

impl Model {
    /// Builds the scanner, and adds the errors that only it can show.
    pub fn scanner(&self, errors: &mut Vec<Diagnostic>) -> Option<Scanner> {
        let scanner = self.lexicon.compile().map_err(|limit| errors.push(self.blame(limit))).ok()?;
        let tables = || scanner.modes.iter().chain(&scanner.opening);
        let contextual = scanner.contextual.iter().map(|lexeme| &lexeme.table);
        let produced: HashSet<u16> = tables().chain(contextual).flat_map(accepted).collect();
        for (terminal, soft) in self.kinds.iter().enumerate() {
            let (Some(base), Some(literal)) = (soft.refines.map(|base| &self.kinds[base]), &soft.literal) else {
                continue;
            };
            let is_broken = base.pattern.is_none() && !errors.is_empty();
            if produced.contains(&(terminal as u16)) || is_broken {
                continue;
            }
            let own = scanner.contextual.iter().find(|lexeme| Some(usize::from(lexeme.kind)) == soft.refines);
            let winner = (own.map(|lexeme| &lexeme.table).into_iter().chain(tables().filter(|_| own.is_none())))
                .find_map(|table| table.matches(&literal.text).find(|&(_, length)| length == literal.text.len()));
            let mut error = Diagnostic::error(
                "bad-soft-keyword",
                format!("no `{}` token can have the text {literal}", base.name),
                soft.span.clone(),
            );
            match winner.map(|(winner, _)| &self.kinds[winner as usize]) {
                // It is found through an exact soft keyword that it includes.
                Some(winner) if winner.refines == soft.refines => continue,
                Some(winner) if !base.contextual && base.can_spell(literal) => {
                    error = error.with_note(winner.span.clone(), format!("the text always becomes {}", winner.name));
                    error = error.with_help(format!(
                        "a literal in any rule reserves its word: write `{}<{literal}>` everywhere",
                        base.name
                    ));
                }
                _ => error = error.with_note(base.span.clone(), "this does not match it"),
            }
            errors.push(error);
        }
        Some(scanner)
    }

    /// Names the lexeme that is too large alone, or else the largest.
    fn blame(&self, limit: Limit) -> Diagnostic {
        let (mut spent, mut largest) = (0, (0, 0..0));
        for lexeme in &self.lexicon.lexemes {
            let kind = &self.kinds[lexeme.terminal as usize];
            let states = match self.states_alone(lexeme) {
                Ok(states) => states,
                Err(limit) => return patterns::too_large(&kind.name, &kind.span, limit),
            };
            if states > largest.0 {
                largest = (states, kind.span.clone());
            }
            spent += states;
            if spent > MAX_STATES {
                break;
            }
        }
        Diagnostic::error("lexeme-too-large", format!("together the lexemes are too large: {limit}"), largest.1)
            .with_label("this is the largest")
    }

    /// The size of a lexeme's own DFA, if that and its closer can be built.
    fn states_alone(&self, lexeme: &Lexeme) -> Result<usize, Limit> {
        if let Effect::Close(index) = self.lexicon.terminals[lexeme.terminal as usize].effect {
            let delimiters = vec![self.lexicon.delimiters[index as usize].clone()];
            Lexicon { terminals: self.lexicon.terminals.clone(), delimiters, ..Lexicon::default() }.compile()?;
        }
        let build = if lexeme.shortest { Dfa::shortest } else { Dfa::new };
        Ok(build(&lexeme.pattern)?.state_count())
    }

    /// All the tables that the machine runs on. The structure is left to the schema, which comes later.
    pub fn tables(&self, scanner: Scanner, plan: &Plan) -> Tables {
        let texts = |texts: &[String]| texts.iter().cloned().map(Text::from).collect();
        let (mut kinds, mut shapes) = (IndexSet::new(), Vec::new());
        for (index, rule) in self.rules.iter().enumerate() {
            shapes.extend(rule.alternatives.iter().enumerate().map(|(place, alternative)| {
                // No node has the shape of an alternative that makes none, so its kind does not matter.
                let kind = if alternative.makes_node { kinds.insert_full(self.node_kind(index, place).0).0 } else { 0 };
                Shape { kind: NodeKind::new(kind), first_field: plan.first_fields[alternative.shape] }
            }));
        }
        shapes.push(Shape { kind: NodeKind::new(kinds.len()), first_field: FieldId::NONE });
        // The hint makes no calls.
        let regular = self.fragments().filter(|(_, pattern)| self.lexicon.nests.is_empty() || !has_call(pattern));
        let (fragment_names, fragments): (Vec<_>, Vec<_>) =
            regular.map(|(declaration, pattern)| (declaration.name.text.clone(), pattern.clone())).unzip();
        Tables {
            scanner,
            trivia: self.kinds.iter().map(|kind| kind.trivia).collect(),
            // The table serves only a hint, so one that is too large is left out.
            fragments: (!fragments.is_empty()).then(|| Lexicon::table(&fragments).ok()).flatten(),
            fragment_names: texts(&fragment_names),
            program: plan.program(),
            descriptions: self.rules.iter().map(|rule| rule.description.clone().unwrap_or_default().into()).collect(),
            messages: texts(&self.messages),
            shapes: shapes.into(),
            editing: editing::table(self, &kinds),
            kinds: kinds.into_iter().chain(["ERROR"]).map(|kind| kind.to_owned().into()).collect(),
            fields: texts(&self.fields),
            structure: Structure::default(),
            known: self.known.clone(),
            overruled: overruled(&self.kinds).flatten().collect(),
        }
    }
}
