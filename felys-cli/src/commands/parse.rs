//! `felys parse`.

use std::num::NonZeroUsize;

use felys_diagnostic::nearest;
use felys_grammar::{Grammar, Json, Parser, Tree};

use super::batch::{Examined, Inputs, Layout};
use super::fix::Fixer;
use crate::output::{Failure, Outcome, Terminal, json, text};
use crate::trace::{Log, Profile};
use crate::watch::Watch;

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys parse program.fy
  felys parse sum.txt -g calc.peg --format sexp
  echo '1 + 2' | felys parse - -g fy --rule expr
  felys parse src -g lua --quiet
  felys parse src --fix
  felys parse valid.calc --explain --quiet
  felys parse sum.calc --trace --quiet | less")]
pub struct Parse {
    #[command(flatten)]
    inputs: Inputs,
    /// Start from this rule
    #[arg(long, value_name = "NAME")]
    rule: Option<String>,
    /// How to print the tree
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    /// Make the safe fixes that the errors come with, and show the changes in place of the tree
    #[arg(long, conflicts_with_all = ["format", "trace", "profile", "watch"])]
    fix: bool,
    /// With --fix, also make the fixes that may not be what was meant
    #[arg(long, requires = "fix")]
    unsafe_fixes: bool,
    /// Say whether a file is rejected by its own fault or by the grammar's, and how to cure the grammar
    #[arg(long, conflicts_with = "fix")]
    explain: bool,
    /// Stop after this many errors in a file. With 1, no repair is sought [default: 100]
    #[arg(long, value_name = "N")]
    max_errors: Option<NonZeroUsize>,
    /// Which results to remember. It changes only the time taken
    #[arg(long, value_enum, default_value_t)]
    memo: Memo,
    /// Show each rule that is tried, matched, backed out of or served from the memo table
    #[arg(long)]
    trace: bool,
    /// Sum the trace for each rule
    #[arg(long)]
    profile: bool,
    #[command(flatten)]
    watch: Watch,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    /// An indented tree
    #[default]
    Tree,
    /// One S-expression a file, without trivia
    Sexp,
    /// One object a file, with the diagnostics
    Json,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Memo {
    /// Where it pays
    #[default]
    Auto,
    /// Every rule and loop
    All,
    /// Nothing
    None,
}

impl Parse {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let layout = match self.format {
            _ if self.fix => Layout::Changes,
            Format::Json => Layout::Json { key: "tree", absent: "null" },
            Format::Sexp if !self.trace && !self.profile => Layout::Line,
            Format::Sexp | Format::Tree => Layout::Headed,
        };
        let examine = |grammar: &Grammar, source: &str| {
            let parser = self.parser(grammar)?;
            if self.fix {
                let (rounds_are_limited, includes_unsafe) = (self.max_errors.is_some(), self.unsafe_fixes);
                let finder = if rounds_are_limited { parser } else { parser.max_errors(usize::MAX) };
                return Ok(Fixer { finder, reporter: parser, rounds_are_limited, includes_unsafe }.fix(source));
            }
            let tree = parser.parse(source);
            let printed = (!self.inputs.quiet).then(|| match self.format {
                Format::Tree => text::tree(&tree, terminal.out_color),
                Format::Sexp => format!("{tree}\n"),
                Format::Json => Json::node(tree.root()).to_string(),
            });
            let result = match self.trace || self.profile {
                true => Some(self.traced(grammar, parser, &tree, printed, terminal)),
                false => printed,
            };
            let explanation = (self.explain && !tree.is_ok()).then(|| parser.explain(source)).flatten();
            Ok(Examined::new(result, tree.diagnostics().iter().cloned().chain(explanation).collect()))
        };
        self.watch.run(terminal, || self.inputs.paths(), || self.inputs.run(terminal, layout, examine))
    }

    /// The printed tree, and after it the trace and the profile. In JSON those are further members of the object.
    fn traced(
        &self,
        grammar: &Grammar,
        parser: Parser<'_>,
        tree: &Tree<'_>,
        printed: Option<String>,
        terminal: &Terminal,
    ) -> String {
        let log = self.trace.then(|| Log::new(grammar, parser, tree.tokens()));
        let profile = self.profile.then(|| Profile::new(parser, tree.text()));
        if let Format::Json = self.format {
            let log = log.map(|log| log.json()).unwrap_or_default();
            let profile = json::optional("profile", profile.map(|profile| profile.json()));
            return format!("{}{log}{profile}", printed.as_deref().unwrap_or("null"));
        }
        let color = terminal.out_color;
        let parts = [printed, log.map(|log| log.text(color)), profile.map(|profile| profile.text(color))];
        parts.into_iter().flatten().collect::<Vec<_>>().join("\n")
    }

    fn parser<'a>(&self, grammar: &'a Grammar) -> Result<Parser<'a>, Failure> {
        let parser = grammar.parser().memo(match self.memo {
            Memo::Auto => felys_grammar::Memo::Auto,
            Memo::All => felys_grammar::Memo::All,
            Memo::None => felys_grammar::Memo::None,
        });
        let parser = self.max_errors.map_or(parser, |count| parser.max_errors(count.get()));
        let Some(rule) = &self.rule else { return Ok(parser) };
        parser.rule(rule).ok_or_else(|| no_such_rule(grammar, rule))
    }
}

pub fn no_such_rule(grammar: &Grammar, rule: &str) -> Failure {
    Failure::new(format!("the grammar has no rule `{rule}` to start from")).with_help(
        match nearest(rule, grammar.start_rules()) {
            Some(near) => format!("did you mean `{near}`?"),
            None => format!("parsing can start from: {}", grammar.start_rules().collect::<Vec<_>>().join(", ")),
        },
    )
}
