//! What else a user pays for: loading a grammar, errors, memory, and size.

use std::hint::black_box;
use std::process::Command;

use cpu_time::ThreadTime;
use felys_grammar::{Bundled, Grammar};
use felys_tests::files;

use crate::inputs::{self, Input};
use crate::race::{best, heading, row};
use crate::{bundled, generated};

/// Makes the benchmark parse one file and print its cost, so that no earlier work has touched its memory.
pub const CHILD_FLAG: &str = "--one-parse";

pub fn load() {
    heading("Loading a grammar", &["ms"]);
    for grammar in Bundled::ALL {
        let [seconds] = best([&|| drop(black_box(grammar.grammar()))]);
        row(grammar.name, &[format!("{:.2}", seconds * 1e3)]);
    }
    // Close to the most that a grammar may have, over a hundred kinds of token.
    let alternatives =
        (0..14_990).map(|index| format!("'a{}' 'a{}' 'a{}'", index % 100, index / 100 % 100, index / 10_000));
    let text = format!("peg all: {} ;", alternatives.collect::<Vec<_>>().join(" / "));
    let [seconds] = best([&|| drop(black_box(Grammar::new(&text).unwrap()))]);
    row("14,990 alternatives", &[format!("{:.0}", seconds * 1e3)]);
}

fn compiled(language: &str) -> impl Fn(&str) -> bool {
    let parse = generated::parser(language);
    move |text| black_box(parse(text)).is_ok()
}

/// Each input with its language. Real Lua is many files, and the others are one.
fn subjects() -> Vec<(&'static str, Input)> {
    inputs::json().into_iter().map(|input| ("json", input)).chain([("lua", inputs::lua())]).collect()
}

pub fn errors() {
    heading("Time with one error / time without", &["loaded", "generated"]);
    let mut texts: Vec<_> = subjects()
        .into_iter()
        .map(|(language, input)| (language, inputs::joined(language, &input, 1 << 20), input.name))
        .collect();
    for (language, input) in [("lua", inputs::lua()), ("python", inputs::python())] {
        let mut valid: Vec<String> =
            input.texts.into_iter().filter(|text| compiled(language)(text) && text.contains(", ")).collect();
        valid.sort_by_key(String::len);
        for (which, text) in [("largest", &valid[valid.len() - 1]), ("median", &valid[valid.len() / 2])] {
            texts.push((language, text.clone(), format!("{which} of {} ({} kB)", input.name, text.len() / 1000)));
        }
    }
    for (language, valid, name) in texts {
        let (grammar, compiled) = (bundled(language), compiled(language));
        let commas: Vec<usize> =
            grammar.lex(&valid).iter().filter(|token| token.text() == ",").map(|token| token.span().end).collect();
        // A comma is doubled at one of nine places, spread over the text.
        let broken: Vec<String> = (1..10)
            .map(|tenth| commas[commas.len() * tenth / 10])
            .map(|at| [&valid[..at], ",", &valid[at..]].concat())
            .collect();
        let loaded = |text: &str| black_box(grammar.parse(text)).is_ok();
        let ratios = [&loaded as &dyn Fn(&str) -> bool, &compiled].map(|parse| {
            let [without, with] = best([&|| assert!(broken.iter().all(|_| parse(&valid))), &|| {
                assert!(broken.iter().all(|text| !parse(text)))
            }]);
            format!("{:.2}x", with / without)
        });
        row(&name, &ratios);
    }
}

/// The peak of resident memory so far, in bytes. Only Linux says.
fn peak() -> Option<f64> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    Some(
        status.lines().find_map(|line| line.strip_prefix("VmHWM:")?.trim().strip_suffix(" kB"))?.parse::<f64>().ok()?
            * 1024.0,
    )
}

pub fn child(engine: &str, path: &str) {
    let (kind, language) = engine.split_once('-').unwrap();
    let grammar = bundled(language);
    let before = peak();
    let text = files::read(path.as_ref());
    let start = ThreadTime::now();
    assert!(match kind {
        "loaded" => black_box(grammar.parse(&text)).is_ok(),
        "generated" => compiled(language)(&text),
        _ => peers::json::pest(&text),
    });
    let memory = peak().zip(before).map_or(f64::NAN, |(after, before)| after - before);
    println!("{} {}", start.elapsed().as_secs_f64() / text.len() as f64, memory / text.len() as f64);
}

/// The best seconds and the peak memory, the text's own included, for each byte of a text.
fn cost(engine: &str, language: &str, text: &str) -> [f64; 2] {
    let path = std::env::temp_dir().join(format!("felys-bench-{}", std::process::id()));
    std::fs::write(&path, text).unwrap();
    let runs = (0..3).map(|_| {
        let output = Command::new(std::env::current_exe().unwrap())
            .args([CHILD_FLAG, &format!("{engine}-{language}")])
            .arg(&path)
            .output()
            .unwrap();
        let figures: Vec<f64> = String::from_utf8(output.stdout)
            .unwrap()
            .split_whitespace()
            .map(|figure| figure.parse().unwrap())
            .collect();
        [figures[0], figures[1]]
    });
    let best = runs.min_by(|left, right| left[0].total_cmp(&right[0])).unwrap();
    std::fs::remove_file(path).unwrap();
    best
}

pub fn memory() {
    heading("Peak memory / size, at 10 MB", &["loaded", "generated", "pest"]);
    for (language, mut input) in subjects().into_iter().chain([("python", inputs::python())]) {
        input.texts.retain(|text| compiled(language)(text));
        let text = inputs::joined(language, &input, 10_000_000);
        let engines =
            ["loaded", "generated", "pest"].into_iter().filter(|&engine| engine != "pest" || language == "json");
        row(
            &input.name,
            &engines.map(|engine| format!("{:.1}x", cost(engine, language, &text)[1])).collect::<Vec<_>>(),
        );
    }
}

pub fn growth() {
    heading("For each byte, 100 MB / 10 MB", &["loaded time", "memory", "gen. time", "memory"]);
    for (language, input) in subjects() {
        let texts = [10_000_000, 100_000_000].map(|size| inputs::joined(language, &input, size));
        let ratios = ["loaded", "generated"].into_iter().flat_map(|engine| {
            let [small, large] = texts.each_ref().map(|text| cost(engine, language, text));
            [0, 1].map(|figure| format!("{:.2}x", large[figure] / small[figure]))
        });
        row(&input.name, &ratios.collect::<Vec<_>>());
    }
}
