//! Says why a text is rejected: by a choice or a loop that commits too early, by the scanner, or by its own fault.

use std::ops::Range;

use felys_compile::rules::Set;
use felys_diagnostic::quote;
use felys_lexer::scan::Tokens;
use felys_peg::{Diagnostic, FileNote};

use super::bnf::{Bnf, Cause, Reading, read};
use super::edits;
use super::repair::{Draft, Mender};
use crate::grammar::Parser;
use crate::sample::{Gap, Graph, Items, Matcher, Op, Stock, Word};

/// The steps for reading the text, however often that is done, and those for finding a cure.
const FUEL: usize = 60_000_000;
/// So many more words must fit before another way to cut the text is taken to be the right one.
const CONVINCING: usize = 3;

/// The tokens of a text that rules see.
#[derive(Clone, Default)]
struct Cut {
    words: Vec<Word>,
    spans: Vec<Range<usize>>,
}

struct Explainer<'a> {
    parser: Parser<'a>,
    stock: &'a Stock<'a>,
    text: &'a str,
    fuel: usize,
}

impl Parser<'_> {
    /// Why a text is rejected, as `felys parse --explain` says it, or `None` if it is accepted.
    ///
    /// It is a warning at the place in the text. Where the grammar is at fault, its file notes point into the grammar,
    /// and its help is the cure.
    ///
    /// ```
    /// let grammar = felys_grammar::Grammar::new("peg greeting: 'hi' / 'hi' '!' ;")?;
    /// assert_eq!(grammar.parser().explain("hi!").unwrap().code, "early-match");
    /// assert_eq!(grammar.parser().explain("!hi").unwrap().code, "not-in-grammar");
    /// # Ok::<(), felys_grammar::Report>(())
    /// ```
    pub fn explain(&self, text: &str) -> Option<Diagnostic> {
        let (stock, tree) = (Stock::new(*self), self.max_errors(1).parse(text));
        let error = tree.diagnostics().first()?;
        Some(Explainer { parser: *self, stock: &stock, text, fuel: FUEL }.explain(tree.tokens(), error))
    }
}

/// For an error that does not come from the kinds of the tokens, as one of indentation or of a repeated text does not.
fn fits(error: &Diagnostic) -> Diagnostic {
    Diagnostic::warning("not-in-grammar", "the text or the scanner is at fault", error.span.clone())
        .with_label("no choice or loop causes this error")
}

impl Explainer<'_> {
    fn explain(&mut self, tokens: &Tokens<'_>, error: &Diagnostic) -> Diagnostic {
        let (grammar, graph) = (self.parser.grammar(), &self.stock.graph);
        let unknown = |why: &str| {
            Diagnostic::warning("unknown-cause", format!("the cause cannot be told: {why}"), error.span.clone())
        };
        if grammar.model().document.modules.len() > 1 {
            return unknown("the grammar imports another with `as`");
        }
        if error.code == "misaligned-line" {
            return fits(error);
        }
        if graph.ids().any(|id| graph[id].op == Op::Offside) {
            return unknown("the grammar has aligned lists");
        }
        if matches!(error.code, "nesting-too-deep" | "too-much-work") {
            return unknown("the parser reached a limit");
        }
        let mut cut = self.extended(Cut::default(), tokens, 0);
        loop {
            let (stuck, expected) = match self.read(graph, &cut.words) {
                None => return unknown("the search reached its limit on steps"),
                Some(Reading::Derived(cause)) => return self.blame_rule(&cut, &cause),
                Some(Reading::NotDerived(stuck, expected)) => (stuck, expected),
                Some(Reading::Accepted) => return fits(error),
            };
            match self.recut(&cut, stuck, &expected) {
                Some((better, at)) if grammar.model().kinds[better.words[at].terminal as usize].contextual => {
                    cut = better
                }
                Some((better, at)) => return self.blame_scanner(&cut, &better, at),
                None if self.fuel == 0 => {}
                None => return self.blame_text(&cut, stuck),
            }
        }
    }

    fn read(&mut self, graph: &Graph, words: &[Word]) -> Option<Reading> {
        let mut matcher = Matcher::new(graph, words, self.fuel.saturating_sub(words.len()));
        let reading = read(graph, words, &mut matcher);
        self.fuel = matcher.fuel;
        reading
    }

    /// Adds the tokens of the text from an offset on.
    fn extended(&self, mut cut: Cut, tokens: &Tokens<'_>, offset: usize) -> Cut {
        for (token, &terminal) in tokens.iter().zip(tokens.terminals()).filter(|(token, _)| !token.is_trivia()) {
            self.push(&mut cut, terminal, offset + token.span().start..offset + token.span().end);
        }
        cut
    }

    fn push(&self, cut: &mut Cut, terminal: u16, span: Range<usize>) {
        let gap = match &self.text[cut.spans.last().map_or(0, |last| last.end)..span.start] {
            "" => Gap::Touching,
            trivia if trivia.contains(['\n', '\r', '\u{2028}', '\u{2029}']) => Gap::Broken,
            _ => Gap::Free,
        };
        cut.words.push(Word { terminal, site: self.stock.graph.root, gap, echo: None, items: Items::default() });
        cut.spans.push(span);
    }

    /// A cut with another token where the words get stuck, or just before, with which they get clearly further. It comes
    /// with the index of that token.
    fn recut(&mut self, cut: &Cut, stuck: usize, expected: &Set) -> Option<(Cut, usize)> {
        let (kinds, graph) = (&self.parser.grammar().model().kinds, &self.stock.graph);
        // Before the place, only a contextual token is worth trying: the scanner's own got that far.
        let contextual: Set = (0..kinds.len()).filter(|&one| kinds[one].contextual).collect();
        let earlier = (stuck.saturating_sub(CONVINCING)..stuck).rev().map(|at| (at, &contextual));
        let mut tries =
            [(stuck, expected)].into_iter().chain(earlier).flat_map(|(at, set)| set.iter().map(move |one| (at, one)));
        tries.find_map(|(at, terminal)| {
            let other = self.cut_with(cut, at, terminal)?;
            let goal = cut.spans.get(stuck).map_or(self.text.len(), |span| span.end);
            let needed = other.spans.partition_point(|span| span.start < goal)
                + if kinds[terminal].contextual { 0 } else { CONVINCING };
            let is_better = match self.read(graph, &other.words)? {
                Reading::NotDerived(reached, _) => reached >= needed && stuck < cut.words.len(),
                _ => true,
            };
            is_better.then_some((other, at))
        })
    }

    /// The cut in which the longest match of a terminal takes the place of a word, and the scanner goes on after it.
    fn cut_with(&self, cut: &Cut, at: usize, terminal: usize) -> Option<Cut> {
        let (grammar, old) = (self.parser.grammar(), cut.spans.get(at)?);
        let (kind, scanner) = (&grammar.model().kinds[terminal], &grammar.language().scanner);
        let start = if kind.raw { at.checked_sub(1).map_or(0, |before| cut.spans[before].end) } else { old.start };
        let (dfa, mut state, mut end) = (edits::automaton(kind)?, 0, None);
        for (offset, character) in self.text[start..].char_indices() {
            let Some(next) = dfa.step(state, character) else { break };
            (state, end) = (next, dfa.is_accepting(next).then_some(start + offset + character.len_utf8()).or(end));
        }
        let (end, is_word) = (end?, |one: char| one.is_alphanumeric() || one == '_');
        let splits_word = self.text[..end].ends_with(is_word) && self.text[end..].starts_with(is_word);
        (cut.words[at].terminal as usize != terminal && (kind.contextual || !splits_word)).then_some(())?;
        let mut other = Cut { words: cut.words[..at].to_vec(), spans: cut.spans[..at].to_vec() };
        self.push(&mut other, terminal as u16, start..end);
        // Where a token ends there anyway, the rest is as it was, with its modes and its layout.
        let Some(same) = cut.spans[at..].iter().position(|span| span.end == end) else {
            return Some(self.extended(other, &scanner.scan(&self.text[end..]), end));
        };
        other.words.extend(&cut.words[at + same + 1..]);
        other.spans.extend_from_slice(&cut.spans[at + same + 1..]);
        Some(other)
    }

    fn span(&self, cut: &Cut, words: Range<usize>) -> Range<usize> {
        let start = cut.spans.get(words.start).map_or(self.text.trim_end().len(), |span| span.start);
        start..cut.spans[words].last().map_or(start, |last| last.end)
    }

    /// A note at a place in the grammar.
    fn note(&self, span: &Range<usize>, message: &str) -> FileNote {
        let document = &self.parser.grammar().model().document;
        let file = &document.files[document.file_at(span.start)];
        let name = file.name().unwrap_or_else(|| "grammar".into());
        FileNote::new(name.display(), &*file.text, span.start - file.base..span.end - file.base, message)
    }

    fn blame_text(&self, cut: &Cut, stuck: usize) -> Diagnostic {
        let span = self.span(cut, stuck..(stuck + 1).min(cut.words.len()));
        let message = "the text or the scanner is at fault: the tokens do not fit the grammar even as plain BNF";
        let label = if stuck < cut.words.len() {
            "no reading of the rules goes on with this"
        } else {
            "no reading of the rules ends here"
        };
        Diagnostic::warning("not-in-grammar", message, span).with_label(label).with_help(
            "if the text is valid, a rule is missing or a token is cut wrongly: `felys lex` shows the tokens",
        )
    }

    fn blame_scanner(&self, cut: &Cut, better: &Cut, at: usize) -> Diagnostic {
        let model = self.parser.grammar().model();
        let [made, needed] = [cut, better].map(|cut| &model.kinds[cut.words[at].terminal as usize]);
        let [text, other] = [cut, better].map(|cut| quote(&self.text[cut.spans[at].clone()]));
        let message = format!(
            "the text or the scanner is at fault: {text} becomes {}, and the rules could go on with {other} as {}",
            quote(&made.name),
            quote(&needed.name)
        );
        let help = match (&made.literal, &needed.literal) {
            (Some(literal), None) if text == other => {
                format!(
                    "a literal reserves its word: if this text is valid, write `{}<{literal}>` in the rules",
                    needed.name
                )
            }
            (_, None) => format!(
                "if this text is valid, mark `{}` `@(contextual)`, so that it is tried where a rule names it",
                needed.name
            ),
            (None, _) => format!("if this text is valid, narrow `{}`, or mark it `@(contextual)`", made.name),
            _ => "if this text is valid, write the longer literal as tokens that touch, as in `'>' ^'>'`".to_owned(),
        };
        Diagnostic::warning("not-in-grammar", message, cut.spans[at].clone())
            .with_label("no reading of the rules goes on with this token")
            .with_file_note(self.note(&needed.span, "this loses the text"))
            .with_help(help)
    }

    fn blame_rule(&mut self, cut: &Cut, cause: &Cause) -> Diagnostic {
        let (grammar, graph) = (self.parser.grammar(), &self.stock.graph);
        let bnf = Bnf::new(grammar.model(), graph, &self.stock.speller.writable, 0);
        let (node, rival) = (&graph[cause.node], bnf.extent(cause.rival));
        let start = if node.op == Op::Loop { cause.meant.end } else { cause.meant.start };
        let taken = self.span(cut, start..cause.reached.unwrap_or(start));
        let (rule, took) = (&bnf.model.rules[graph[cause.rival].rule], quote(&self.text[taken.clone()]));
        let meant = self.span(cut, cause.meant.clone());
        let (code, message, place, help) = match cause.reached {
            _ if cause.intended == Some(cause.node) => (
                "stalled-recursion",
                format!("`{}` stops short of {}", rule.name, quote(&self.text[meant.clone()])),
                rule.span.clone(),
                "write the recursion in one rule, with the alternatives that begin with it first",
            ),
            None => (
                "early-match",
                format!("`{}` reaches a required item, after which nothing else is tried", rule.name),
                rival,
                "require less, or put the other alternative first",
            ),
            Some(reached) if reached > cause.meant.end => (
                "greedy-item",
                format!("`{}` takes {took}, and leaves too little for what follows", rule.name),
                rival,
                "stop it with a lookahead, or write a narrower rule where it is used",
            ),
            Some(_) => (
                "early-match",
                format!("in `{}`, an earlier alternative matches just {took}", rule.name),
                rival,
                "a choice takes its first match and never comes back: put the longer alternative first",
            ),
        };
        let message = format!("the grammar is at fault, since the tokens fit it as plain BNF: {message}");
        let mut warning = Diagnostic::warning(code, message, taken)
            .with_label("the parser commits to this")
            .with_file_note(self.note(&place, "this matches, and nothing is given back"));
        if let Some(intended) = cause.intended.filter(|&one| one != cause.node && !cause.meant.is_empty()) {
            let note = format!("so this is not tried, which would match {}", quote(&self.text[meant]));
            warning = warning.with_file_note(self.note(&bnf.extent(intended), &note));
        }
        warning.with_help(self.cure(cut, cause).unwrap_or_else(|| help.to_owned()))
    }

    /// A change that gets the parser past the cause. The text may have more causes further on.
    fn cure(&mut self, cut: &Cut, cause: &Cause) -> Option<String> {
        let (grammar, stock) = (self.parser.grammar(), self.stock);
        // A draft starts from the grammar's own start rule.
        (self.parser.settings().start == grammar.parser().settings().start).then_some(())?;
        self.fuel = FUEL;
        let is_better = |draft: &Draft| match self.read(&draft.graph, &cut.words) {
            Some(Reading::Accepted) => true,
            Some(Reading::Derived(next)) => next.meant.end > cause.meant.end || next.meant.start > cause.meant.start,
            _ => false,
        };
        Some(Mender::new(grammar, stock, FUEL)?.improve(cause, &cut.words, is_better)?.message)
    }
}
