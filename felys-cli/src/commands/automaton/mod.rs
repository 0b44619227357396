//! `felys automaton`.

mod explain;
mod json;
pub mod picture;
pub mod source;
pub mod tables;

use felys_lexer::automata::{Dfa, Direct, Elimination, Limit, Nfa, Subsets};
use source::{Source, Subject};

use crate::output::{self, Failure, Outcome, Status, Terminal};

/// The most characters in a trace as JSON, where every step repeats the whole input.
const MAX_JSON_TRACE: usize = 10_000;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys automaton dfa '(a|b)*abb' --explain
  felys automaton dfa -g json --lexeme NUMBER --minimize --format svg > number.svg
  felys automaton trace --from states.txt --input caba
  felys automaton compare '(ab)*a' 'a(ba)*'")]
pub struct Automaton {
    #[command(subcommand)]
    action: Action,
}

#[derive(clap::Subcommand)]
enum Action {
    /// Build a deterministic automaton
    Dfa {
        #[command(flatten)]
        source: Source,
        /// The construction [default: direct, or subset with --from]
        #[arg(long, value_enum)]
        via: Option<Via>,
        /// Merge equivalent states
        #[arg(long)]
        minimize: bool,
        /// Show the working; on standard error unless the format is `table`
        #[arg(long)]
        explain: bool,
        /// How to print the automaton
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Build a nondeterministic automaton, by Thompson's construction
    Nfa {
        #[command(flatten)]
        source: Source,
        /// How to print the automaton
        #[arg(long, value_enum, default_value_t)]
        format: Format,
    },
    /// Print a pattern of the same language, by state elimination
    Regex {
        #[command(flatten)]
        source: Source,
        /// Show each state being ripped out
        #[arg(long)]
        explain: bool,
    },
    /// Run an automaton on a text; exits with 1 if it is rejected
    Trace {
        #[command(flatten)]
        source: Source,
        /// The text to read
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        input: String,
        /// The automaton to run [default: direct, or nfa with --from]
        #[arg(long, value_enum)]
        via: Option<TraceVia>,
        /// How to print the steps
        #[arg(long, value_enum, default_value_t)]
        format: TraceFormat,
    },
    /// Tell whether two patterns match the same strings; exits with 1 if they differ
    Compare {
        /// The first pattern
        #[arg(value_name = "REGEX", allow_hyphen_values = true)]
        first: String,
        /// The second pattern
        #[arg(value_name = "REGEX", allow_hyphen_values = true)]
        second: String,
    },
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Via {
    /// From the pattern's positions: Algorithm 3.36 of the Dragon Book
    Direct,
    /// From an NFA, by the subset construction
    Subset,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum TraceVia {
    /// The DFA of the pattern's positions
    Direct,
    /// The DFA of the subset construction
    Subset,
    /// The NFA itself
    Nfa,
}

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
enum Format {
    /// A row for each state
    #[default]
    Table,
    /// One object, which --from reads
    Json,
    /// A graph for Graphviz
    Dot,
    /// A picture
    Svg,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum TraceFormat {
    /// A row for each character
    #[default]
    Table,
    /// One object
    Json,
}

impl From<Limit> for Failure {
    fn from(limit: Limit) -> Self {
        match limit {
            Limit::States => Self::new(limit.to_string()).with_help("`nfa` and `trace --via nfa` need no DFA"),
            Limit::Explanation => Self::new(limit.to_string()).with_help("leave out `--explain`"),
            _ => Self::new(limit.to_string()),
        }
    }
}

impl Automaton {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let color = terminal.out_color;
        let draw = |nfa: &Nfa, tokens: &[String], format| match format {
            Format::Table => tables::moves(nfa, tokens, color),
            Format::Json => Ok(json::write(nfa, tokens)),
            Format::Dot => Ok(picture::dot(nfa, tokens)),
            Format::Svg => picture::svg(nfa, tokens),
        };
        let text = match &self.action {
            &Action::Dfa { ref source, via, minimize, explain, format } => {
                let subject = source.read(terminal)?;
                let color = if format == Format::Table { color } else { terminal.err_color };
                let mut working = explain.then(|| explain::Working::new(color, &subject.tokens));
                let mut dfa = construct(&subject, via, working.as_mut())?;
                if minimize {
                    let (minimal, numbers) = dfa.minimize_with_map();
                    working.iter_mut().try_for_each(|working| working.merging(&dfa, &numbers))?;
                    dfa = minimal;
                }
                let result = draw(&Nfa::try_from(&dfa)?, &subject.tokens, format)?;
                match working {
                    Some(working) if format == Format::Table => {
                        working.finish(if minimize { "Minimal DFA" } else { "DFA" }, &result)
                    }
                    working => {
                        working.iter().for_each(|working| terminal.report(working.text()));
                        result
                    }
                }
            }
            Action::Nfa { source, format } => {
                let subject = source.read(terminal)?;
                draw(&subject.nfa()?, &subject.tokens, *format)?
            }
            Action::Regex { source, explain } => {
                let dfa = construct(&source.read(terminal)?, None, None)?.untagged().minimize();
                let elimination = Elimination::new(&dfa)?;
                let result = source::as_argument(&elimination.pattern) + "\n";
                if *explain {
                    let mut working = explain::Working::new(color, &[]);
                    working.elimination(&dfa, &elimination)?;
                    working.finish("Pattern", &result)
                } else {
                    result
                }
            }
            Action::Trace { source, input, via, format } => {
                return trace(&source.read(terminal)?, input, *via, *format, terminal);
            }
            Action::Compare { first, second } => return compare(first, second, terminal),
        };
        terminal.print(&text).map(|()| Status::Success)
    }
}

fn construct(subject: &Subject, via: Option<Via>, working: Option<&mut explain::Working>) -> Result<Dfa, Failure> {
    match (via, subject.patterns(), working) {
        (Some(Via::Direct), None, _) => Err(Failure::new("`--via direct` needs a pattern, and `--from` gives an NFA")
            .with_help("leave it out, or use `--via subset`")),
        (None | Some(Via::Direct), Some(patterns), None) => Ok(Subsets::of_positions(patterns)?.dfa),
        (None | Some(Via::Direct), Some(patterns), Some(working)) => {
            let direct = Direct::new(patterns)?;
            working.positions(&direct);
            Ok(direct.states.dfa)
        }
        (_, _, working) => {
            let nfa = subject.nfa()?;
            let subsets = nfa.subsets()?;
            working.into_iter().try_for_each(|working| working.subsets(&nfa, &subsets))?;
            Ok(subsets.dfa)
        }
    }
}

fn trace(subject: &Subject, input: &str, via: Option<TraceVia>, format: TraceFormat, terminal: &Terminal) -> Outcome {
    let automaton = match (via, subject.patterns()) {
        (Some(TraceVia::Nfa), _) | (None, None) => subject.nfa()?,
        (Some(TraceVia::Subset), _) => Nfa::try_from(&construct(subject, Some(Via::Subset), None)?)?,
        _ => Nfa::try_from(&construct(subject, Some(Via::Direct), None)?)?,
    };
    let steps = automaton.trace(input)?;
    let verdict = steps.last().and_then(|states| automaton.verdict(states));
    let steps: Vec<Vec<usize>> = steps.iter().map(|states| tables::numbers(&automaton, states)).collect();
    terminal.print(&match format {
        TraceFormat::Json if input.chars().count() > MAX_JSON_TRACE => {
            let message = format!("the input is over the limit of {MAX_JSON_TRACE} characters for a trace as JSON");
            return Err(Failure::new(message).with_help("use `--format table`"));
        }
        TraceFormat::Json => json::trace(input, &steps, verdict.is_some()),
        TraceFormat::Table => {
            let conclusion = match verdict.map(|pattern| subject.tokens.get(pattern as usize)) {
                Some(Some(token)) => format!("accepted as {}", felys_peg::printable(token)),
                Some(None) => "accepted".to_owned(),
                None => "rejected".to_owned(),
            };
            format!("{}{conclusion}\n", tables::trace(input, &steps, terminal.out_color))
        }
    })?;
    Ok(if verdict.is_some() { Status::Success } else { Status::Errors })
}

fn compare(first: &str, second: &str, terminal: &Terminal) -> Outcome {
    let (first, second) = (source::pattern("first", first)?, source::pattern("second", second)?);
    let (first, second) = (Dfa::new(&first)?, Dfa::new(&second)?);
    let Some(witness) = first.witness(&second)? else {
        return terminal.print("equal: the patterns match the same strings\n").map(|()| Status::Success);
    };
    let side = if first.accepts(&witness) { "first" } else { "second" };
    terminal.print(&format!("different: only the {side} matches {}\n", output::json::string(&witness)))?;
    Ok(Status::Errors)
}
