//! What an automaton is built from: a pattern, a file of states, or a grammar's lexemes.

use std::path::{Path, PathBuf};

use felys_diagnostic::nearest;
use felys_grammar::Diagnostic;
use felys_grammar::internal::{AttributeKind, Model};
use felys_lexer::automata::{Dfa, Ending, Limit, Nfa};
use felys_lexer::compile::Lexeme;
use felys_lexer::pattern::{Pattern, PatternError};

use super::json;
use crate::files::{self, GrammarName};
use crate::output::{Failure, Status, Terminal, Unreadable};

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("subject").required(true).args(["pattern", "from", "grammar"])))]
pub struct Source {
    /// A pattern in `regex` crate syntax, where ε is the empty string and ∅ matches nothing
    #[arg(allow_hyphen_values = true, value_parser = not_a_flag)]
    pattern: Option<String>,
    /// Without a place for a second word, that word would be blamed for a misspelt flag before it.
    #[arg(hide = true, value_name = "EXTRA", value_parser = |_: &str| Err::<String, _>("give one pattern, in quotes"))]
    _surplus: Option<String>,
    /// A list of states, or this command's JSON; `-` is standard input
    #[arg(long, value_name = "FILE")]
    from: Option<PathBuf>,
    /// A grammar file or a bundled grammar, for all its tokens at once
    #[arg(short, long)]
    grammar: Option<PathBuf>,
    /// Only this lexeme of the grammar
    #[arg(long, value_name = "NAME", conflicts_with_all = ["pattern", "from"])]
    lexeme: Option<String>,
    /// The tokens of this mode of the grammar [default: main]
    #[arg(long, value_name = "NAME", conflicts_with_all = ["pattern", "from", "lexeme"])]
    mode: Option<String>,
}

/// A pattern may start with a hyphen, but a misspelt flag must not pass for one.
fn not_a_flag(text: &str) -> Result<String, String> {
    match text.strip_prefix("--") {
        Some(name) if !name.is_empty() && name.chars().all(|next| next.is_ascii_lowercase() || next == '-') => {
            Err(format!("there is no such option; as a pattern, write it `\\{text}`"))
        }
        _ => Ok(text.to_owned()),
    }
}

/// A pattern's text, escaped where it would otherwise be taken for a flag.
pub fn as_argument(pattern: &Pattern) -> String {
    let text = pattern.to_string();
    let after_hyphen = text.strip_prefix('-').and_then(|rest| rest.chars().next());
    if after_hyphen.is_some_and(|next| next == '-' || next.is_ascii_alphabetic()) { format!("\\{text}") } else { text }
}

pub struct Subject {
    form: Form,
    /// For a whole scanner, the name of each pattern's token.
    pub tokens: Vec<String>,
}

enum Form {
    Patterns(Vec<(Pattern, Ending)>),
    States(Nfa),
}

impl Source {
    pub fn read(&self, terminal: &Terminal) -> Result<Subject, Failure> {
        let form = match (&self.from, &self.grammar) {
            (Some(path), _) => Form::States(states(path)?),
            (_, Some(name)) => {
                let grammar = GrammarName::given(name)?.load()?;
                let model = grammar.model();
                let Some(name) = &self.lexeme else { return scanner(model, self.mode.as_deref()) };
                let (pattern, ending) = lexeme(model, name)?;
                if ending == Ending::Exclusive {
                    terminal.report("note: this is the lexeme's opener; no finite automaton can find its closer\n");
                }
                Form::Patterns(vec![(pattern, ending)])
            }
            _ => {
                let pattern = pattern("pattern", self.pattern.as_deref().unwrap_or_default())?;
                Form::Patterns(vec![(pattern, Ending::Longest)])
            }
        };
        Ok(Subject { form, tokens: Vec::new() })
    }
}

impl Subject {
    pub fn patterns(&self) -> Option<&[(Pattern, Ending)]> {
        if let Form::Patterns(patterns) = &self.form { Some(patterns) } else { None }
    }

    pub fn nfa(&self) -> Result<Nfa, Limit> {
        // An NFA cannot stop at its first match, so a `shortest` lexeme goes by the pattern of its DFA.
        let plain = |(pattern, ending): &(Pattern, Ending)| match ending {
            Ending::Shortest => Dfa::shortest(pattern)?.minimize().to_pattern(),
            _ => Ok(pattern.clone()),
        };
        match &self.form {
            Form::Patterns(patterns) => Nfa::of_patterns(&patterns.iter().map(plain).collect::<Result<Vec<_>, _>>()?),
            Form::States(nfa) => Ok(nfa.clone()),
        }
    }
}

pub fn pattern(name: &str, text: &str) -> Result<Pattern, Failure> {
    Pattern::textbook(text).map_err(|PatternError { message, span, .. }| {
        malformed(name, text, Diagnostic::error("bad-pattern", message, span))
    })
}

fn states(path: &Path) -> Result<Nfa, Failure> {
    let text = files::read_unicode(path)?;
    let read = match text.trim_start().starts_with('{') {
        true => json::read(&text),
        false => Nfa::from_state_list(&text).map_err(|error| (error.message, error.span)),
    };
    read.map_err(|(message, span)| {
        malformed(&files::display(path), &text, Diagnostic::error("bad-automaton", message, span))
    })
}

fn malformed(name: &str, text: &str, diagnostic: Diagnostic) -> Failure {
    let (name, before) = (name.to_owned(), text.to_owned());
    Unreadable { name, before, diagnostic: Box::new(diagnostic), status: Status::Trouble }.into()
}

/// A lexeme's pattern, and how its match ends.
pub fn with_ending(model: &Model, lexeme: &Lexeme) -> (Pattern, Ending) {
    (lexeme.pattern.clone(), model.lexicon.ending(lexeme))
}

/// The lexemes that are kinds of token, each with its name, in the order that they win ties.
pub fn token_lexemes(model: &Model) -> impl Iterator<Item = (&str, &Lexeme)> {
    let mut lexemes: Vec<&Lexeme> = model.lexicon.lexemes.iter().collect();
    lexemes.sort_by_key(|lexeme| with_ending(model, lexeme).1 != Ending::Exclusive);
    let lexemes = lexemes.into_iter().map(|lexeme| (&model.kinds[lexeme.terminal as usize], lexeme));
    lexemes.filter(|(kind, _)| kind.refines.is_none()).map(|(kind, lexeme)| (&*kind.name, lexeme))
}

/// A kind of token or a fragment, by name.
pub fn lexeme(model: &Model, name: &str) -> Result<(Pattern, Ending), Failure> {
    let tokens = token_lexemes(model).map(|(name, lexeme)| (name, with_ending(model, lexeme)));
    let fragments = model.fragments().map(|(declaration, pattern)| {
        let ending = if declaration.has(AttributeKind::Shortest) { Ending::Shortest } else { Ending::Longest };
        (&*declaration.name.text, (pattern.clone(), ending))
    });
    let (names, mut patterns): (Vec<&str>, Vec<_>) = tokens.chain(fragments).unzip();
    Ok(patterns.swap_remove(choose("lexeme", name, &names)?))
}

fn scanner(model: &Model, mode: Option<&str>) -> Result<Subject, Failure> {
    let modes: Vec<&str> = model.modes.iter().map(String::as_str).collect();
    let mode = mode.map_or(Ok(0), |mode| choose("mode", mode, &modes))? as u16;
    let lexemes = token_lexemes(model).filter(|(_, lexeme)| lexeme.modes.contains(&mode));
    let (tokens, patterns) = lexemes.map(|(name, lexeme)| (name.to_owned(), with_ending(model, lexeme))).unzip();
    Ok(Subject { form: Form::Patterns(patterns), tokens })
}

fn choose(what: &str, name: &str, names: &[&str]) -> Result<usize, Failure> {
    names.iter().position(|known| *known == name).ok_or_else(|| {
        Failure::new(format!("the grammar has no {what} `{name}`")).with_help(
            match nearest(name, names.iter().copied()) {
                Some(near) => format!("did you mean `{near}`?"),
                None => format!("it has: {}", names.join(" ")),
            },
        )
    })
}
