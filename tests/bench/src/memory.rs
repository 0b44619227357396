//! Peak memory, and how it and time grow with the input. Each parse has a process of its own.

use std::process::Command;

use cpu_time::ThreadTime;
use felys_tests::files;

use crate::table::{Table, ratio};
use crate::{bundled, generated, inputs, visits};

/// Makes the benchmark parse one file and print its cost, so that no earlier work has touched its memory.
pub const CHILD_FLAG: &str = "--one-parse";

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
        "loaded" => visits::nodes(&grammar.parse(&text)),
        "generated" => generated::accepts(language)(&text),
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

pub fn peaks() -> Table {
    let mut table = Table::new(&["Peak memory against the size of 10 MB of", "Loaded", "Generated", "pest"]);
    let javascript = inputs::javascript().map(|input| ("javascript", input));
    for (language, mut input) in inputs::subjects().into_iter().chain([("python", inputs::python())]).chain(javascript)
    {
        input.texts.retain(|text| generated::accepts(language)(text) && !text.starts_with("#!"));
        let text = inputs::joined(language, &input, 10_000_000);
        let engines =
            ["loaded", "generated", "pest"].into_iter().filter(|&engine| engine != "pest" || language == "json");
        table.row(&input.name, engines.map(|engine| ratio(cost(engine, language, &text)[1])));
    }
    table
}

pub fn growth() -> Table {
    let heading = ["For each byte, 100 MB against 10 MB", "Loaded, time", "Memory", "Generated, time", "Memory"];
    let mut table = Table::new(&heading);
    for (language, input) in inputs::subjects() {
        let texts = [10_000_000, 100_000_000].map(|size| inputs::joined(language, &input, size));
        let ratios = ["loaded", "generated"].into_iter().flat_map(|engine| {
            let [small, large] = texts.each_ref().map(|text| cost(engine, language, text));
            [0, 1].map(|figure| ratio(large[figure] / small[figure]))
        });
        table.row(&input.name, ratios);
    }
    table
}
