//! A rule as a railroad diagram, and a lexeme as its minimal DFA.

use felys_grammar::internal::Model;
use felys_grammar::internal::ast::{Alternative, Declaration, Form, Term};
use felys_lexer::automata::{Nfa, Subsets};
use felys_peg::printable;
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, NonTerminal, Optional, Repeat, Sequence, SimpleEnd, SimpleStart,
    Terminal,
};
use serde::Serialize;

use super::session::Compiled;
use crate::commands::automaton::{picture, source};
use crate::output::Failure;

type Track = Box<dyn railroad::Node>;

#[derive(Serialize)]
pub struct Drawing {
    svg: Option<String>,
    /// What the picture is, or why there is none.
    caption: String,
}

pub fn draw(compiled: &Compiled, name: &str) -> Drawing {
    let model = compiled.grammar.as_ref().map(|grammar| grammar.model());
    let drawn = match model.and_then(|model| Some((model, declared(model, name)?))) {
        None => Err(Failure::new(format!("there is no `{name}` to draw"))),
        Some((model, declaration)) => match declaration.as_rule() {
            Some(rule) => Ok((railroad(model, &rule.alternatives), declaration.docs.join(" "))),
            None => automaton(model, declaration),
        },
    };
    match drawn {
        Ok((svg, caption)) => Drawing { svg: Some(svg), caption },
        Err(failure) => Drawing { svg: None, caption: failure.to_string() },
    }
}

fn declared<'a>(model: &'a Model, name: &str) -> Option<&'a Declaration> {
    model.document.declarations.iter().find(|declaration| declaration.name.text == name)
}

fn automaton(model: &Model, declaration: &Declaration) -> Result<(String, String), Failure> {
    let dfa = Subsets::of_positions(&[source::lexeme(model, &declaration.name.text)?])?.dfa.minimize();
    let is_opener = declaration.as_lexeme().is_some_and(|lexeme| lexeme.closer.is_some());
    let (of, count) = (if is_opener { " of the opener" } else { "" }, dfa.state_count());
    let caption = format!("minimal DFA{of}, {count} state{}", if count == 1 { "" } else { "s" });
    Ok((picture::svg(&Nfa::try_from(&dfa)?, &[])?, caption))
}

fn railroad(model: &Model, alternatives: &[Alternative]) -> String {
    let alternative = |alternative: &Alternative| -> Track {
        let label = alternative.label.iter().map(|label| comment(&format!("#{}", label.text)));
        Box::new(Sequence::new([track(model, &alternative.term)].into_iter().chain(label).collect()))
    };
    let choice = Choice::new(alternatives.iter().map(alternative).collect());
    Diagram::new(Sequence::<Track>::new(vec![Box::new(SimpleStart), Box::new(choice), Box::new(SimpleEnd)])).to_string()
}

fn comment(text: &str) -> Track {
    Box::new(Comment::new(text.to_owned()))
}

fn track(model: &Model, term: &Term) -> Track {
    let tracks = || term.children().iter().map(|child| track(model, child)).collect();
    let boxed = |inner: &Term, label: &str| -> Track { Box::new(LabeledBox::new(track(model, inner), comment(label))) };
    let at_least = |min: u32, track: Track| -> Track { if min == 0 { Box::new(Optional::new(track)) } else { track } };
    let written = || printable(model.document.text(&term.span)).replace(['\u{fffe}', '\u{ffff}'], "\u{fffd}");
    match &term.form {
        Form::Name(name, _) if declared(model, &name.text).is_some_and(|known| known.as_rule().is_some()) => {
            Box::new(NonTerminal::new(written()))
        }
        Form::Sequence(items) if items.is_empty() => Box::new(Empty),
        Form::Sequence(_) => Box::new(Sequence::<Track>::new(tracks())),
        Form::Choice(_) => Box::new(Choice::<Track>::new(tracks())),
        Form::Group(inner) | Form::Field(_, inner) => track(model, inner),
        Form::Repeat(inner, min @ 0, Some(1)) => at_least(*min, track(model, inner)),
        Form::Repeat(inner, min @ ..=1, None) => at_least(*min, Box::new(Repeat::new(track(model, inner), Empty))),
        Form::Repeat(inner, min, max) => {
            let times = match max {
                None => format!("{min} times or more"),
                Some(max) if max == min => format!("{min} times"),
                Some(max) => format!("{min} to {max} times"),
            };
            Box::new(Repeat::new(track(model, inner), comment(&times)))
        }
        Form::Separated(pair, min, may_trail) => {
            let list: Track = Box::new(Repeat::new(track(model, &pair[0]), track(model, &pair[1])));
            let trailing = may_trail.then(|| at_least(0, track(model, &pair[1])));
            at_least(*min, Box::new(Sequence::new([list].into_iter().chain(trailing).collect())))
        }
        Form::Aligned => comment("a new line, in the same column"),
        Form::Ahead(inner) => boxed(inner, "followed by"),
        Form::Not(inner) => boxed(inner, "not followed by"),
        Form::Touching(inner) => boxed(inner, "touching"),
        Form::Required(inner, _) => boxed(inner, "required"),
        _ => Box::new(Terminal::new(written())),
    }
}
