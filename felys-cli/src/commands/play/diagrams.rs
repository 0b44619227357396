//! The picture of a declaration: a railroad diagram, or a lexeme's minimal DFA.

use felys_grammar::internal::Model;
use felys_grammar::internal::ast::{Body, Declaration, Lexeme};
use felys_lexer::automata::{Nfa, Subsets};
use felys_peg::Lines;
use serde::Serialize;

use super::session::Compiled;
use super::tracks;
use crate::commands::automaton::{picture, source};
use crate::output::Failure;

#[derive(Default, Serialize)]
pub struct Drawing {
    svg: Option<String>,
    /// What the picture is, or why there is none.
    caption: String,
    /// The declaration itself, if it is imported and so is not on the page.
    imported: Option<Excerpt>,
}

#[derive(Serialize)]
struct Excerpt {
    place: String,
    text: String,
}

/// With `railroad`, a lexeme too is drawn as it is written.
pub fn draw(compiled: &Compiled, name: &str, railroad: bool) -> Drawing {
    let model = compiled.grammar.as_ref().map(|grammar| grammar.model());
    let declared = model.and_then(|model| Some((model, &model.document.declarations[*model.names.get(name)?])));
    let Some((model, declaration)) = declared else {
        return Drawing { caption: format!("there is no `{name}` to draw"), ..Drawing::default() };
    };
    let as_written = |remark: Option<String>| {
        let docs = Some(declaration.docs.join(" ")).filter(|docs| !docs.is_empty());
        (tracks::diagram(model, declaration), remark.into_iter().chain(docs).collect::<Vec<_>>().join(" · "))
    };
    let (svg, caption) = match &declaration.body {
        Body::Rule(rule) => {
            let mistakes = rule.alternatives.iter().filter(|alternative| alternative.is_mistake()).count();
            as_written((mistakes > 0).then(|| format!("without {}", count(mistakes, "known mistake"))))
        }
        Body::Lexeme(_) if railroad => as_written(None),
        Body::Lexeme(lexeme) => automaton(model, declaration, lexeme)
            .map_or_else(|why| as_written(Some(format!("no DFA: {why}"))), |(svg, caption)| (Some(svg), caption)),
    };
    Drawing { svg, caption, imported: excerpt(model, declaration) }
}

fn automaton(model: &Model, declaration: &Declaration, lexeme: &Lexeme) -> Result<(String, String), Failure> {
    if lexeme.looks_ahead() {
        return Err(Failure::new("it would not show the lookahead"));
    }
    let dfa = Subsets::of_positions(&[source::lexeme(model, &declaration.name.text)?])?.dfa.minimize();
    let of = if lexeme.closer.is_some() { " of the opener" } else { "" };
    let caption = format!("minimal DFA{of}, {}", count(dfa.state_count(), "state"));
    Ok((picture::svg(&Nfa::try_from(&dfa)?, &[])?, caption))
}

fn excerpt(model: &Model, Declaration { span, .. }: &Declaration) -> Option<Excerpt> {
    let index = model.document.file_at(span.start);
    let file = (index > 0).then(|| &model.document.files[index])?;
    let place = format!("{}:{}", file.name()?.display(), Lines::new(&file.text).locate(span.start - file.base));
    Some(Excerpt { place, text: model.document.text(span).to_owned() })
}

fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
