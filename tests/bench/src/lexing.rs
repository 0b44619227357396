//! Lexing beside logos.

use std::fmt::Debug;
use std::hash::Hash;
use std::hint::black_box;

use felys_grammar::{Grammar, Tokens};
use felys_tests::logos_lexers::{self, Json, Lua, assert_same};
use logos::Logos;

use crate::inputs::{self, Input, lexical};
use crate::race::{Work, compare, compare_with_mean, speeds};
use crate::table::{Table, figure};
use crate::{bundled, generated};
use peers::template;

type Lex = fn(&str) -> Tokens<'_>;

fn race(input: &Input, peer: Work<'_>, grammar: &Grammar, compiled: Lex) -> [f64; 3] {
    assert!(input.texts.iter().all(|text| grammar.lex(text).len() == compiled(text).len()));
    speeds(input, [peer, &|text| black_box(grammar.lex(text)).is_ok(), &|text| black_box(compiled(text)).is_ok()])
}

/// Races a lexer of one mode, once it has found the same tokens.
fn race_with<T>(input: &Input, grammar: &Grammar, compiled: Lex) -> [f64; 3]
where
    T: for<'a> Logos<'a, Source = str, Extras = ()> + Copy + Eq + Hash + Debug,
{
    input.texts.iter().for_each(|text| _ = assert_same::<T>(&grammar.lex(text)));
    race(input, &|text| black_box(logos_lexers::lex::<T>(text)).0.len() <= text.len(), grammar, compiled)
}

pub fn json(input: &Input) -> [f64; 3] {
    race_with::<Json>(input, &bundled("json"), generated::json::lex)
}

pub fn lex() -> Table {
    let (lua, files) = (inputs::lua(), inputs::json());
    let results = Vec::from_iter(files.iter().map(|input| (input, json(input))));
    compare("Lexing", "logos", &[(&lua, race_with::<Lua>(&lua, &bundled("lua"), generated::lua::lex))])
        .and(compare_with_mean("Lexing", "logos", &results))
}

#[cfg(feature = "large-peers")]
pub fn keywords() -> Table {
    let grammar = Grammar::new(include_str!("../grammars/sql.peg")).unwrap();
    let input = Input::one("made-up SQL, with 450 keywords in any case", lexical::sql());
    let result = race_with::<peers::large::Sql>(&input, &grammar, generated::sql::lex);
    compare("Lexing", "logos", &[(&input, result)])
}

pub fn modes() -> Table {
    let grammar = Grammar::new(include_str!("../grammars/template.peg")).unwrap();
    let inputs =
        [("mostly code", 3), ("mostly text", 60)].map(|(name, words)| Input::one(name, lexical::template(words)));
    let results = inputs.each_ref().map(|input| {
        let (ours, (kinds, ends)) = (grammar.lex(&input.texts[0]), template::lex(&input.texts[0]).unwrap());
        let theirs = kinds.into_iter().zip(ends).map(|(kind, end)| (kind.name(), end as usize));
        assert!(ours.iter().map(|token| (token.kind().to_owned(), token.span().end)).eq(theirs), "the tokens differ");
        (input, race(input, &|text| black_box(template::lex(text)).is_some(), &grammar, generated::template::lex))
    });
    compare("Lexing a made-up template,", "logos", &results)
}

/// The scanner by itself, on languages for which logos has no lexer here. For JavaScript that is the first scan,
/// which the parser then corrects.
pub fn alone() -> Table {
    let mut table = Table::new(&["Scanning", "MB/s"]);
    let javascript = inputs::javascript().map(|input| ("javascript", input));
    for (language, input) in javascript.into_iter().chain([("python", inputs::python())]) {
        let grammar = bundled(language);
        let [speed] =
            speeds(&input, [&|text| !black_box(grammar.language().scanner.scan(text)).is_empty() || text.is_empty()]);
        table.row(&input.name, [figure(speed)]);
    }
    table
}
