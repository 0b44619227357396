//! Makes lexemes of the lexer rules, so that a text is cut into the same tokens.

use std::collections::{HashMap, HashSet};

use super::Losses;
use super::expr::{Expr, NEVER};
use super::patterns::Patterns;
use super::read::{Alternative, Rule};
use super::write::{Declaration, Names};

/// The steps for finding the literals that an earlier rule matches too.
const STEPS: usize = 3_000_000;

/// The lexemes, and what the parser rules need to know of them.
pub(super) struct Lexer {
    pub declarations: Vec<Declaration>,
    /// For each type of token, the lexemes that give the parser one.
    pub makers: HashMap<String, Vec<String>>,
    /// For each text that is a whole lexer rule, the first such rule, and whether a rule can write the literal for it.
    pub literals: HashMap<String, (String, bool)>,
}

pub(super) fn convert(rules: &[Rule], names: &Names, losses: &mut Losses) -> Lexer {
    let patterns = Patterns::new(rules);
    let modes =
        HashSet::from_iter(rules.iter().filter(|rule| !rule.is_fragment).filter_map(|rule| rule.mode.as_deref()));
    let mut lexer = Lexer { declarations: Vec::new(), makers: HashMap::new(), literals: HashMap::new() };
    let (mut earlier, mut steps) = (Vec::<&Rule>::new(), STEPS);
    for rule in rules {
        let mut declaration = Declaration::of(rule, alternatives(rule, &patterns));
        if rule.is_fragment {
            lexer.declarations.push(declaration);
            continue;
        }
        if declaration.rule.alternatives.is_empty() {
            losses.add(&mut declaration.rule, "it matches only the empty text, and a token cannot be empty");
            declaration.is_commented_out = true;
            lexer.declarations.push(declaration);
            continue;
        }
        let given = carry_out_commands(&mut declaration, &modes, names, losses);
        given.iter().for_each(|given| lexer.makers.entry(given.clone()).or_default().push(rule.name.clone()));

        // In felys a literal wins a tie. In ANTLR the earlier rule does.
        if let Expr::Literal { text, .. } = &patterns.all.bodies[&rule.name] {
            let mut rivals = earlier.iter().filter(|rival| rival.mode == rule.mode);
            declaration.yields =
                rivals.any(|rival| patterns.matches(&patterns.all.bodies[&rival.name], text, &mut steps));
            let is_plain = !declaration.yields && given.as_ref() == Some(&rule.name);
            let known = lexer.literals.entry(text.clone()).and_modify(|(_, is_plain)| *is_plain = false);
            known.or_insert((given.unwrap_or_else(|| rule.name.clone()), is_plain));
        } else {
            earlier.push(rule);
        }
        lexer.declarations.push(declaration);
    }
    lexer
}

fn alternatives(rule: &Rule, patterns: &Patterns) -> Vec<Alternative> {
    let each = |old: &Alternative| {
        let exprs = patterns.alternatives(rule, &old.expr).into_iter().filter(|expr| *expr != NEVER);
        let mut new = Vec::from_iter(exprs.map(Alternative::of));
        new.iter_mut().take(1).for_each(|first| first.comments = old.comments.clone());
        new
    };
    rule.alternatives.iter().flat_map(each).collect()
}

/// Turns the commands into attributes. Returns the type of token that the parser gets, if it gets one.
fn carry_out_commands(
    lexeme: &mut Declaration,
    modes: &HashSet<&str>,
    names: &Names,
    losses: &mut Losses,
) -> Option<String> {
    let Declaration { rule, attributes, .. } = lexeme;
    let (mut given, mut is_hidden, mut effect) = (rule.name.clone(), false, None);
    for (command, argument) in rule.commands.clone() {
        let is_default = matches!(&*argument, "DEFAULT_MODE" | "0");
        let mode =
            if is_default { Some("main".to_owned()) } else { modes.contains(&*argument).then(|| names.of(&argument)) };
        match (&*command, mode, effect.as_deref()) {
            ("skip", ..) => is_hidden = true,
            ("channel", ..) => is_hidden |= !matches!(&*argument, "DEFAULT_TOKEN_CHANNEL" | "0"),
            ("type", ..) => given = argument,
            ("more", ..) => {
                is_hidden = true;
                losses.add(rule, "`more`: its text is trivia here, and no part of the next token");
            }
            ("pushMode", Some(mode), None) => effect = Some(format!("push({mode}), open")),
            ("popMode", _, None) => effect = Some("pop".to_owned()),
            ("pushMode", Some(mode), Some("pop")) | ("mode", Some(mode), None) => {
                effect = Some(format!("switch({mode}), open"))
            }
            ("pushMode" | "mode", None, _) => {
                losses.add(rule, &format!("`{command}`: the mode `{argument}` has no rules"))
            }
            ("pushMode" | "popMode" | "mode", ..) => {
                losses.add(rule, &format!("the later `{command}`: a lexeme changes the mode only once"));
            }
            _ => losses.add(rule, &format!("the command `{command}`")),
        }
    }
    attributes.extend(is_hidden.then(|| "skip".to_owned()));
    attributes.extend(rule.mode.as_ref().map(|mode| format!("mode({})", names.of(mode))));
    attributes.extend(effect);
    (!is_hidden).then_some(given)
}

impl Lexer {
    /// In felys, whether a lexeme makes tokens depends on what uses it. `used` has those that the rules do.
    pub fn settle(&mut self, used: &HashSet<String>) {
        let mut uses: HashMap<String, Vec<String>> = HashMap::new();
        for Declaration { rule, .. } in &self.declarations {
            uses.insert(rule.name.clone(), rule.body().names().into_iter().map(str::to_owned).collect());
        }
        let tokens = self.declarations.iter().filter(|one| !one.rule.is_fragment && !one.is_commented_out);
        let (mut pending, mut parts) = (Vec::from_iter(tokens.map(|one| &one.rule.name)), HashSet::new());
        while let Some(name) = pending.pop() {
            let others = uses.get(name).into_iter().flatten().filter(|&part| part != name);
            pending.extend(others.filter(|&part| parts.insert(part.clone())));
        }
        for Declaration { rule, attributes, is_commented_out, .. } in &mut self.declarations {
            let is_part = parts.contains(&rule.name);
            *is_commented_out = (rule.is_fragment || *is_commented_out) && !is_part;
            // Such a group at the end is better said of the whole lexeme, and must be where that uses itself.
            let is_recursive = uses[&rule.name].contains(&rule.name);
            if let [Alternative { expr, .. }] = &mut rule.alternatives[..]
                && let [opener @ .., Expr::Shortest(group)] = expr.items()
                && (is_recursive || !is_part && matches!(opener, [Expr::Literal { .. }]))
            {
                *expr = Expr::sequence([opener, std::slice::from_ref(&**group)].concat());
                attributes.push("shortest".to_owned());
            }
            if rule.is_fragment {
                continue;
            }
            if !used.contains(&rule.name) && !attributes.contains(&"skip".to_owned()) && !rule.alternatives.is_empty() {
                attributes.insert(0, "token".to_owned());
            }
        }
    }
}
