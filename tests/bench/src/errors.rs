//! What a syntax error costs.

use crate::race::best;
use crate::table::{Table, ratio, size};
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
