//! The TextMate rules for a grammar's comments, strings, numbers and keywords.

use std::cmp::Reverse;

use felys_lexer::automata::Dfa;
use felys_lexer::compile::{Delimiter, Lexeme, Lexicon, Recursive};
use felys_lexer::pattern::{CharSet, Pattern, Shape};
use felys_lexer::scan::Effect;
use indexmap::{IndexMap, IndexSet};
use serde_json::{Value, json};

use super::regex::{Automaton, NEVER, TooLarge};
use crate::Grammar;
use crate::editor::Class;

/// Only the parser knows where a contextual pattern can stand. After an opening bracket or an operator, it is likely.
const BEFORE_AN_OPERAND: &str = r"(?<=[(\[,=:!&|?]|[(\[,=:!&|?] )";

pub struct Writer<'a> {
    grammar: &'a Grammar,
    lexicon: &'a Lexicon,
    language: &'a str,
    /// Matches anywhere but between two characters of a name.
    border: String,
    pub left_out: IndexSet<String>,
}

impl<'a> Writer<'a> {
    pub fn new(grammar: &'a Grammar, language: &'a str) -> Self {
        let lexicon = &grammar.model().lexicon;
        let all =
            lexicon.lexemes.iter().filter(|lexeme| lexeme.modes.contains(&0)).filter_map(|it| dfa(lexicon, &[it]).ok());
        let names = Vec::from_iter(all.filter(is_name));
        let is_in_names = |mark: &char| names.iter().any(|name| name.accepts(&format!("x{mark}x")));
        let marks = ('!'..='~').filter(char::is_ascii_punctuation).filter(is_in_names);
        let letter = format!(r"[\w{}]", marks.map(|mark| format!(r"\x{:x}", u32::from(mark))).collect::<String>());
        Self {
            grammar,
            lexicon,
            language,
            border: format!("(?:(?<!{letter})|(?!{letter}))"),
            left_out: IndexSet::new(),
        }
    }

    /// The rules of a mode.
    pub fn mode(&mut self, mode: u16) -> Vec<Value> {
        // Lexemes of one class become one pattern, which takes the longest match as the scanner does.
        let mut groups = IndexMap::<_, Vec<&Lexeme>>::new();
        for (index, lexeme) in self.lexicon.lexemes.iter().enumerate().filter(|(_, it)| it.modes.contains(&mode)) {
            let (class, effect) = (self.class(lexeme), self.effect(lexeme));
            // What only an inner mode has may hide that mode's end, as an escaped quote does.
            let is_needed = scope(class).is_some() || effect != Effect::None || !lexeme.modes.contains(&0);
            if is_needed && effect != Effect::Pop && !self.is_soft_keyword(lexeme) {
                let apart = (effect != Effect::None || lexeme.shortest || nest(lexeme).is_some()).then_some(index);
                groups.entry((class.filter(|_| scope(class).is_some()), apart)).or_default().push(lexeme);
            }
        }
        // TextMate takes the first rule that matches, so `--[[` must come before `--`.
        let shortest = |lexemes: &[&Lexeme]| Some(dfa(self.lexicon, lexemes).ok()?.example()?.len());
        groups.sort_by_cached_key(|(class, _), lexemes| Reverse((shortest(lexemes), class.is_some())));
        groups.into_iter().flat_map(|((class, _), lexemes)| self.rules(class, &lexemes, "")).collect()
    }

    /// The rules for what matches only at the start of the text, and guesses at what is contextual.
    pub fn outside_modes(&mut self) -> Vec<Value> {
        let mut rules = Vec::new();
        for lexeme in self.lexicon.lexemes.iter().filter(|lexeme| lexeme.modes.is_empty()) {
            let (class, kind) = (self.class(lexeme), &self.grammar.model().kinds[usize::from(lexeme.terminal)]);
            if !kind.contextual && scope(class).is_some() {
                rules.extend(self.rules(class, &[lexeme], r"\A"));
            } else if class == Some(Class::Regexp) {
                rules.extend(self.rules(class, &[lexeme], BEFORE_AN_OPERAND));
            }
        }
        // Where a quote is a token of its own, what stands between two is raw text.
        let has_raw_text = self.lexicon.contextual.iter().any(|&(_, is_raw)| is_raw);
        let mut inside = vec![json!({"match": r"\x5c."})];
        // In it, a contextual token such as `${` opens code, up to its closing brace.
        let contextual = self.lexicon.lexemes.iter().filter(|lexeme| lexeme.modes.is_empty());
        let is_opener = |dfa: &Dfa| dfa.example().is_some_and(|text| text.len() > 1 && text.ends_with('{'));
        for opener in contextual.filter_map(|lexeme| dfa(self.lexicon, &[lexeme]).ok()).filter(is_opener) {
            let code =
                json!([{"include": "$self"}, {"begin": r"\{", "end": r"\}", "patterns": [{"include": "$self"}]}]);
            let rule = |begin| json!({"name": "meta.embedded", "begin": begin, "end": r"\}", "patterns": code});
            inside.extend(one_line(&opener).ok().map(rule));
        }
        let literals = self.lexicon.terminals.iter().map(|terminal| &*terminal.literal);
        for quote in literals.filter(|literal| has_raw_text && ["\"", "'", "`"].contains(literal)) {
            let name = self.scope(Some(Class::String));
            rules.push(json!({"name": name, "begin": quote, "end": quote, "patterns": inside}));
        }
        rules
    }

    /// The rules of some lexemes. If one pattern cannot have them all, each has its own or is left out.
    fn rules(&mut self, class: Option<Class>, lexemes: &[&Lexeme], anchor: &str) -> Vec<Value> {
        match (self.write(class, lexemes, anchor), lexemes) {
            (Ok(rules), _) => rules,
            (Err(TooLarge), [only]) => {
                self.left_out.insert(self.lexicon.terminals[usize::from(only.terminal)].name.to_string());
                Vec::new()
            }
            (Err(TooLarge), _) => lexemes.iter().flat_map(|lexeme| self.rules(class, &[lexeme], anchor)).collect(),
        }
    }

    fn write(&self, class: Option<Class>, lexemes: &[&Lexeme], anchor: &str) -> Result<Vec<Value>, TooLarge> {
        let (name, effect) = (self.scope(class), self.effect(lexemes[0]));
        let is_word = matches!(class, Some(Class::Keyword | Class::Number));
        let border = |is_needed: bool| if is_needed { &*self.border } else { "" };
        let (before, after) = (anchor.to_owned() + border(is_word || lexemes[0].modes.contains(&0)), border(is_word));
        if let Some([opener, closer]) =
            nest(lexemes[0]).filter(|_| effect == Effect::None && class == Some(Class::Comment))
        {
            let (begin, end) = (one_line_of(&opener)?, one_line_of(&closer)?);
            let inner = json!({"begin": begin, "end": end, "patterns": [{"include": "#nested"}]});
            let patterns = [json!({"patterns": [{"include": "#nested"}], "repository": {"nested": inner}})];
            return Ok(vec![json!({"name": name, "begin": before + &begin, "end": end, "patterns": patterns})]);
        }
        // Trivia that starts with a blank is no comment.
        let not_first = if class == Some(Class::Comment) { blanks() } else { CharSet::default() };
        let automaton = Automaton::new(&dfa(self.lexicon, lexemes)?, &not_first);
        let span =
            |(begin, end): (String, String)| json!({"name": name, "begin": format!("{before}{begin}"), "end": end});
        let is_long = effect == Effect::None && matches!(class, Some(Class::Comment | Class::String));
        let mut rules = Vec::from_iter(if is_long { automaton.long()? } else { Vec::new() }.into_iter().map(span));
        let Some(whole) = automaton.whole()? else { return Ok(rules) };
        rules.push(match effect {
            Effect::Close(index) => span(delimiter(&self.lexicon.delimiters[usize::from(index)], &whole)?),
            Effect::Push(mode) => {
                let modes = self.with_switched(mode);
                let inside = self.lexicon.lexemes.iter().filter(|it| it.modes.iter().any(|mode| modes.contains(mode)));
                let exits = Vec::from_iter(inside.filter(|lexeme| self.effect(lexeme) == Effect::Pop));
                let include =
                    |&mode: &u16| json!({"include": format!("#{}", self.grammar.model().modes[usize::from(mode)])});
                json!({
                    "begin": format!("{before}{whole}{after}"),
                    "beginCaptures": {"0": {"name": name}},
                    "end": one_line(&dfa(self.lexicon, &exits)?)?,
                    "endCaptures": {"0": {"name": self.scope(exits.first().and_then(|exit| self.class(exit)))}},
                    "patterns": Vec::from_iter(modes.iter().map(include)),
                })
            }
            _ => json!({"name": name, "match": format!("{before}{whole}{after}")}),
        });
        Ok(rules)
    }

    /// A mode and those that it can switch to. TextMate has only a stack, so it takes them for one.
    fn with_switched(&self, mode: u16) -> IndexSet<u16> {
        let (mut modes, mut done) = (IndexSet::from([mode]), 0);
        while let Some(&mode) = modes.get_index(done) {
            for lexeme in self.lexicon.lexemes.iter().filter(|lexeme| lexeme.modes.contains(&mode)) {
                modes.extend(if let Effect::Switch(next) = self.effect(lexeme) { Some(next) } else { None });
            }
            done += 1;
        }
        modes
    }

    fn class(&self, lexeme: &Lexeme) -> Option<Class> {
        Class::of_terminal(self.grammar.schema(), lexeme.terminal).or_else(|| {
            let is_literal = !self.lexicon.terminals[usize::from(lexeme.terminal)].literal.is_empty();
            let dfa = dfa(self.lexicon, &[lexeme]).ok().filter(|dfa| !is_name(dfa))?;
            let example = dfa.example()?;
            // A quote alone opens a string only if it enters a mode.
            let is_string = example.contains(['"', '\'', '`']) && (!is_literal || self.effect(lexeme) != Effect::None);
            Class::of_text(&example).filter(|&class| if class == Class::String { is_string } else { !is_literal })
        })
    }

    fn effect(&self, lexeme: &Lexeme) -> Effect {
        self.lexicon.terminals[usize::from(lexeme.terminal)].effect
    }

    fn is_soft_keyword(&self, lexeme: &Lexeme) -> bool {
        self.lexicon.terminals[usize::from(lexeme.terminal)].kind != lexeme.terminal
    }

    fn scope(&self, class: Option<Class>) -> String {
        format!("{}.{}", scope(class).unwrap_or("meta"), self.language)
    }
}

/// The conventional scope, by which themes choose a colour, for the classes that are exported.
fn scope(class: Option<Class>) -> Option<&'static str> {
    Some(match class? {
        Class::Keyword => "keyword.control",
        Class::Comment => "comment",
        Class::String => "string",
        Class::Number => "constant.numeric",
        Class::Regexp => "string.regexp",
        _ => return None,
    })
}

fn blanks() -> CharSet {
    let blanks = ('\0'..='\u{3000}').filter(|blank| blank.is_whitespace()).chain(['\u{200b}', '\u{feff}']);
    CharSet::new(blanks.map(|blank| (blank, blank)))
}

fn is_name(dfa: &Dfa) -> bool {
    ["xy", "Xy", "XY"].iter().any(|name| dfa.accepts(name)) && !dfa.accepts("x y")
}

/// It leaves lookahead out.
fn dfa(lexicon: &Lexicon, lexemes: &[&Lexeme]) -> Result<Dfa, TooLarge> {
    let pattern = Pattern::union(lexemes.iter().map(|lexeme| flat(lexicon, &lexeme.pattern, true)));
    if matches!(lexemes, [only] if only.shortest) { Dfa::shortest(&pattern) } else { Dfa::new(&pattern) }
        .or(Err(TooLarge))
}

/// A pattern with no calls of recursive lexemes. One in quotes is written out once. Any other, such as the `{…}` in an
/// f-string, becomes its first or last character, so that what it holds reads as the text around it.
fn flat(lexicon: &Lexicon, pattern: &Pattern, is_outermost: bool) -> Pattern {
    let part = |part: &Pattern| flat(lexicon, part, is_outermost);
    let stand_in = |nest: &Recursive| {
        let Ok(dfa) = Dfa::new(&nest.pattern) else { return Pattern::nothing() };
        if is_outermost && dfa.step(0, '"').or(dfa.step(0, '\'')).is_some() {
            return flat(lexicon, &nest.pattern, false);
        }
        let last = (0..dfa.state_count()).flat_map(|state| dfa.edges(state)).filter(|&(_, to)| dfa.is_accepting(to));
        Pattern::union(dfa.edges(0).into_iter().chain(last).map(|(characters, _)| Pattern::class(characters)))
    };
    match pattern.shape() {
        _ if lexicon.nests.is_empty() => pattern.clone(),
        Shape::Class(set) => {
            let called = Recursive::symbols().zip(&lexicon.nests).filter(|&(symbol, _)| set.contains(symbol));
            let own = Pattern::class(set.difference(&Recursive::symbol_set()));
            Pattern::union(called.map(|(_, nest)| stand_in(nest)).chain([own]))
        }
        Shape::Concat(parts) => Pattern::concat(parts.iter().map(part)),
        Shape::Union(parts) => Pattern::union(parts.iter().map(part)),
        Shape::Repeat(inner, min, max) => part(inner).repeat(*min, *max),
        _ => pattern.clone(),
    }
}

fn one_line(dfa: &Dfa) -> Result<String, TooLarge> {
    Ok(Automaton::new(dfa, &CharSet::default()).whole()?.unwrap_or_else(|| NEVER.to_owned()))
}

fn one_line_of(pattern: &Pattern) -> Result<String, TooLarge> {
    one_line(&Dfa::new(pattern).or(Err(TooLarge))?)
}

/// The opener and the closer of a lexeme that has a recursive one between them.
fn nest(lexeme: &Lexeme) -> Option<[Pattern; 2]> {
    fn has_call(pattern: &Pattern) -> bool {
        match pattern.shape() {
            Shape::Class(set) => Recursive::symbols().any(|symbol| set.contains(symbol)),
            Shape::Concat(parts) | Shape::Union(parts) => parts.iter().any(has_call),
            Shape::Repeat(inner, ..) => has_call(inner),
            _ => false,
        }
    }
    let Shape::Concat(parts) = lexeme.pattern.shape() else { return None };
    let (first, last) = (parts.iter().position(has_call)?, parts.iter().rposition(has_call)?);
    let ends = [&parts[..first], &parts[last + 1..]].map(|parts| Pattern::concat(parts.to_vec()));
    ends.iter().all(|end| !end.is_nullable()).then_some(ends)
}

/// The opener, with the repeated part as its one group, and the closer.
fn delimiter(delimiter: &Delimiter, opener: &str) -> Result<(String, String), TooLarge> {
    let write = one_line_of;
    let begin = format!("(?={}({})){opener}", write(&delimiter.lead)?, write(&delimiter.part)?);
    // TextMate shows a line break as the end of one line, so what follows it is the start of the next.
    let before = match delimiter.before.shape() {
        Shape::Concat(parts) => match parts.iter().rposition(|part| *part == Pattern::literal("\n")) {
            Some(line_break) => format!("^{}", write(&Pattern::concat(parts[line_break + 1..].to_vec()))?),
            None => write(&delimiter.before)?,
        },
        _ if delimiter.before == Pattern::literal("\n") => "^".to_owned(),
        _ => write(&delimiter.before)?,
    };
    let line_end = if delimiter.ends_line { "$" } else { "" };
    Ok((begin, format!(r"{before}(?:\1){}{line_end}", write(&delimiter.after)?)))
}
