//! The texts that are measured: real files where they are installed, and made-up ones otherwise.

pub mod lexical;

use std::collections::BTreeMap;
use std::ffi::OsStr;
use std::path::Path;

use fastrand::Rng;
use felys_tests::{corpus, files};

/// Texts that are each lexed or parsed on their own.
pub struct Input {
    pub name: String,
    pub texts: Vec<String>,
}

impl Input {
    pub fn one(name: &str, text: String) -> Self {
        Self { name: name.to_owned(), texts: vec![text] }
    }

    pub fn bytes(&self) -> usize {
        self.texts.iter().map(String::len).sum()
    }
}

/// Pieces between commas and in brackets, up to a size.
fn array(size: usize, mut piece: impl FnMut(&mut Rng) -> String) -> String {
    let (mut text, mut rng) = ("[".to_owned(), Rng::with_seed(7));
    while text.len() < size {
        text += &piece(&mut rng);
        text += ",\n";
    }
    text + "null]"
}

fn sentence(rng: &mut Rng) -> String {
    const WORDS: [&str; 16] = [
        "the ",
        "parser ",
        "reads, ",
        "12 ",
        "tokens. ",
        "naïve ",
        "größer ",
        "строка ",
        "анализ ",
        "構文解析",
        "字句、",
        "의미 ",
        "🦀",
        "λέξη ",
        r#"\"quoted\" "#,
        r"\n",
    ];
    (0..rng.usize(1..30)).map(|_| WORDS[rng.usize(..WORDS.len())]).collect()
}

pub fn json() -> Vec<Input> {
    let mut inputs = match files::json_data() {
        Some(data) => ["canada.json", "citm_catalog.json"]
            .map(|name| Input::one(&format!("`{name}`"), files::read(&data.join("nativejson-benchmark").join(name)))),
        None => [
            Input::one(
                "made-up numbers",
                array(2 << 20, |rng| format!("[{},{}]", rng.f64() * -180.0, rng.f64() * 90.0)),
            ),
            Input::one(
                "made-up records",
                array(2 << 20, |rng| {
                    format!(
                        "    {{\n        \"id\": {},\n        \"tags\": [],\n        \"note\": null\n    }}",
                        rng.u32(..)
                    )
                }),
            ),
        ],
    }
    .into_iter()
    .collect::<Vec<_>>();
    let strings = array(2 << 20, |rng| format!(r#"{{"title":"{}","body":"{}"}}"#, sentence(rng), sentence(rng)));
    inputs.push(Input::one("made-up JSON strings", strings));
    inputs
}

/// A thousand different objects of about 100 bytes.
pub fn small_json() -> Input {
    let mut rng = Rng::with_seed(7);
    let mut word = move |length| (0..rng.usize(2..length)).map(|_| rng.lowercase()).collect::<String>();
    let text = |index: usize| {
        let (id, name, tags) = (index * index, word(24), [word(9), word(9)].join("\", \""));
        format!(
            r#"{{"id": {id}, "name": "{name}", "tags": ["{tags}"], "open": {}, "size": {index}.5, "up": null}}"#,
            index.is_multiple_of(3)
        )
    };
    Input { name: "100-byte JSON".to_owned(), texts: (0..1000).map(text).collect() }
}

/// A corpus, or nothing if the command that shows it to be there fails.
fn installed(probe: &str, corpus: fn() -> Vec<corpus::File>) -> Vec<corpus::File> {
    let output = std::process::Command::new("sh").args(["-c", probe]).output();
    if output.is_ok_and(|output| output.status.success()) { corpus() } else { Vec::new() }
}

fn real_or(name: &str, real: Vec<String>, sample: &str) -> Input {
    match real.is_empty() {
        true => Input { name: format!("made-up {name}"), texts: vec![sample.repeat(20); 100] },
        false => Input { name: format!("real {name}"), texts: real },
    }
}

pub fn lua() -> Input {
    // logos has no way to say that `#!` counts only on the first line.
    let real = installed("dpkg -s lua-penlight luarocks", corpus::lua)
        .into_iter()
        .map(|file| file.text)
        .filter(|text| !text.starts_with('#'));
    real_or("Lua", real.collect(), include_str!("../../samples/sample.lua"))
}

pub fn python() -> Input {
    let library = installed("python3 --version", corpus::python)
        .into_iter()
        .filter(|file| !file.path.components().any(|part| part.as_os_str().to_string_lossy().contains("test")));
    real_or("Python", library.map(|file| file.text).collect(), include_str!("../../samples/sample.py"))
}

/// The largest plain file and the largest minified one of each package.
pub fn javascript() -> [Input; 2] {
    const MINIFIED_LINE: usize = 500;
    let mut files = if corpus::node_modules().is_dir() { corpus::javascript() } else { Vec::new() };
    files.sort_by_key(|file| file.text.len());
    [("JavaScript, plain", false), ("JavaScript, minified", true)].map(|(name, is_minified)| {
        let package =
            |path: &Path| path.strip_prefix(corpus::node_modules()).unwrap().iter().next().map(OsStr::to_owned);
        let own =
            files.iter().filter(|file| is_minified == (file.text.len() > MINIFIED_LINE * file.text.lines().count()));
        let largest = BTreeMap::from_iter(own.map(|file| (package(&file.path), &file.text)));
        let sample = include_str!("../../samples/sample.js");
        let sample = if is_minified { sample.lines().map(str::trim).collect() } else { sample.to_owned() };
        real_or(name, largest.into_values().cloned().collect(), &sample)
    })
}

/// The inputs that are measured at every size, each with its language.
pub fn subjects() -> Vec<(&'static str, Input)> {
    json().into_iter().map(|input| ("json", input)).chain([("lua", lua())]).collect()
}

/// One text of at least this size, made of an input's texts over and over.
pub fn joined(language: &str, input: &Input, size: usize) -> String {
    let mut texts = input.texts.iter().cycle();
    let (before, after) = match language {
        "json" => return array(size, |_| texts.next().unwrap().clone()),
        "lua" => ("do\n", "\nend\n"),
        "javascript" => ("", "\n;\n"),
        _ => ("", "\n"),
    };
    let mut text = String::with_capacity(size + (1 << 20));
    while text.len() < size {
        text.extend([before, texts.next().unwrap(), after]);
    }
    text
}

/// Chains of calls, members and indices.
pub fn chains() -> Input {
    fn chain(rng: &mut Rng, depth: u32) -> String {
        let name = |rng: &mut Rng| ["x", "count", "items", "get"][rng.usize(..4)];
        let mut text = if depth < 2 && rng.u8(..4) == 0 { rng.u8(..).to_string() } else { name(rng).to_owned() };
        for _ in 0..rng.u32(..=2 * depth) {
            text += &match rng.u32(..6) {
                0..3 => format!(".{}", name(rng)),
                3 => format!("[{}]", chain(rng, depth - 1)),
                _ => format!("({})", (0..rng.u32(..3)).map(|_| chain(rng, depth - 1)).collect::<Vec<_>>().join(", ")),
            };
        }
        text
    }
    let mut rng = Rng::with_seed(7);
    Input::one("chains", (0..80_000).map(|_| chain(&mut rng, 2) + ";\n").collect())
}

pub fn expressions() -> Input {
    fn expression(rng: &mut Rng, depth: u32) -> String {
        const OPERATORS: [&str; 12] = ["||", "&&", "|", "^", "&", "==", "<", "<<", "+", "-", "*", "/"];
        match rng.u32(..if depth == 0 { 4 } else { 11 }) {
            0 => rng.u8(..).to_string(),
            1..4 => ["x", "count", "total"][rng.usize(..3)].to_owned(),
            4 => format!("({})", expression(rng, depth - 1)),
            5 => format!("f({}, {})", expression(rng, depth - 1), expression(rng, depth - 1)),
            6 => format!("-{}", expression(rng, depth - 1)),
            _ => {
                format!("{} {} {}", expression(rng, depth - 1), OPERATORS[rng.usize(..12)], expression(rng, depth - 1))
            }
        }
    }
    let mut rng = Rng::with_seed(7);
    Input::one("expressions", (0..60_000).map(|_| expression(&mut rng, 4) + ";\n").collect())
}
