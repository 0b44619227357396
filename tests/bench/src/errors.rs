//! What a syntax error costs.

use felys_grammar::Grammar;

use crate::race::best;
use crate::table::{Table, figure, ratio, size};
use crate::{bundled, generated, inputs, visits};

pub fn one_error() -> Table {
    let mut table = Table::new(&["Time with one error against none", "Loaded", "Generated"]);
    let mut texts: Vec<_> = inputs::subjects()
        .into_iter()
        .map(|(language, input)| (language, inputs::joined(language, &input, 1 << 20), input.name))
        .collect();
    for (language, input) in [("lua", inputs::lua()), ("python", inputs::python())] {
        let mut valid: Vec<String> =
            input.texts.into_iter().filter(|text| generated::accepts(language)(text) && text.contains(", ")).collect();
        valid.sort_by_key(String::len);
        for (which, text) in [("largest", &valid[valid.len() - 1]), ("median", &valid[valid.len() / 2])] {
            texts.push((language, text.clone(), format!("The {which} file of {}", input.name)));
        }
    }
    for (language, valid, name) in texts {
        let (grammar, compiled) = (bundled(language), generated::accepts(language));
        let commas: Vec<usize> =
            grammar.lex(&valid).iter().filter(|token| token.text() == ",").map(|token| token.span().end).collect();
        // A comma is doubled at one of nine places, spread over the text.
        let broken: Vec<String> = (1..10)
            .map(|tenth| commas[commas.len() * tenth / 10])
            .map(|at| [&valid[..at], ",", &valid[at..]].concat())
            .collect();
        let loaded = |text: &str| visits::nodes(&grammar.parse(text));
        let ratios = [&loaded as &dyn Fn(&str) -> bool, &compiled].map(|parse| {
            let [without, with] = best([&|| assert!(broken.iter().all(|_| parse(&valid))), &|| {
                assert!(broken.iter().all(|text| !parse(text)))
            }]);
            ratio(with / without)
        });
        table.row(&format!("{name} ({})", size(valid.len())), ratios);
    }
    table
}

/// What errors cost where there are many, or where the grammar is large. Each is set against the same text mended.
pub fn extremes() -> Table {
    const RULES: usize = 1200;
    let mut table = Table::new(&["Errors", "ms", "Against none", "With `max_errors(1)`, ms"]);
    let mut row = |name: &str, grammar: &Grammar, valid: &str, broken: &str| {
        let [without, with, first] = best([
            &|| assert!(visits::nodes(&grammar.parse(valid))),
            &|| assert!(!visits::nodes(&grammar.parser().max_errors(usize::MAX).parse(broken))),
            &|| assert!(!visits::nodes(&grammar.parser().max_errors(1).parse(broken))),
        ]);
        table.row(name, [figure(with * 1e3), ratio(with / without), figure(first * 1e3)]);
    };
    let (lua, valid) = (bundled("lua"), inputs::joined("lua", &inputs::lua(), 1_000_000));
    let spans = Vec::from_iter(lua.lex(&valid).iter().filter(|token| token.text() == ")").map(|token| token.span()));
    let mut broken = valid.clone();
    (0..100).rev().for_each(|hundredth| broken.replace_range(spans[spans.len() * hundredth / 100].clone(), " "));
    row("1 MB of Lua less a hundred `)`", &lua, &valid, &broken);
    let lists = |list: &str| format!("[{}0]", format!("{list},\n").repeat(20_000));
    row("20,000 trailing commas in JSON", &bundled("json"), &lists("[1, 2]"), &lists("[1, 2,]"));
    let levels = (0..RULES).map(|level| format!("peg r{level}: r{0} ('o{level}' r{0})* ;", level + 1));
    let ladder = format!(
        "@(skip) rex S: ' ' ; peg all: (r0 ';')* ; {} peg r{RULES}: 'a' / '(' r0 ')' ;",
        String::from_iter(levels)
    );
    let statements = |last: &str| "a o1 a o700 (a o3 a); ".repeat(8) + last;
    row(
        "One in 190 bytes, with a ladder of 1,200 rules",
        &Grammar::new(&ladder).unwrap(),
        &statements("(a o2 a);"),
        &statements("(a o2 a;"),
    );
    table
}
