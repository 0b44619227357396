//! Generates a module for each grammar of the suite, the list of them, and a test for each example in the manual.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::{env, fs};

use felys_grammar::{generate, Bundled, Grammar};
use felys_tests::{files, random};

const RANDOM_GRAMMARS: u64 = 80;

fn main() {
    let out = PathBuf::from(env::var_os("OUT_DIR").unwrap());
    let write = |name: &str, text: &str| {
        fs::write(out.join(name), text).unwrap();
        out.join(name)
    };
    let under = |folder: &str| {
        println!("cargo::rerun-if-changed={}", files::repository(folder).display());
        files::under(&files::repository(folder), "peg")
    };
    println!("cargo::rerun-if-changed={}", files::repository("docs/generate.md").display());
    let manual = files::read(&files::repository("docs/generate.md"));
    let named =
        fences(&manual).filter_map(|(info, text)| Some((info.strip_prefix("peg ")?.strip_suffix(".peg")?, text)));
    let random =
        (0..RANDOM_GRAMMARS).map(|seed| write(&format!("seed_{seed}.peg"), &random::grammar(seed).to_string()));
    let contextual = (0..RANDOM_GRAMMARS)
        .map(|seed| write(&format!("context_{seed}.peg"), &random::contextual_grammar(seed).to_string()));
    let aligned = (0..RANDOM_GRAMMARS / 2)
        .map(|seed| write(&format!("aligned_{seed}.peg"), &random::aligned_grammar(seed).to_string()));
    let groups = [
        ("bundled", Bundled::ALL.iter().map(|each| write(&format!("{}.peg", each.name), each.text)).collect()),
        ("cases", under("tests/cases")),
        ("own", under("tests/generated/grammars")),
        ("random", random.collect()),
        ("contextual", contextual.collect()),
        ("aligned", aligned.collect()),
        ("manual", named.map(|(name, text)| write(&format!("{name}.peg"), text)).collect()),
    ];

    let mut index = String::new();
    for (group, paths) in groups {
        let (modules, entries): (String, String) = paths.iter().map(|path| compile(&out, group, path)).unzip();
        writeln!(index, "pub mod {group} {{ {modules} #[allow(clippy::useless_conversion)] pub static ALL: &[crate::Generated] = &[{entries}]; }}").unwrap();
    }
    write("index.rs", &index);

    let examples = fences(&manual).filter(|&(info, _)| info == "rust").enumerate();
    let tests = examples.map(|(number, (_, text))| format!("#[test]\nfn example_{number}() {{\n{text}}}\n"));
    write("manual.rs", &tests.collect::<String>());
}

/// The fenced blocks of a page: what follows the fence, and the text.
fn fences(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```").skip(1).step_by(2).filter_map(|block| block.split_once('\n'))
}

/// Writes a grammar's module, and returns its declaration and its entry in the list.
fn compile(out: &Path, group: &str, path: &Path) -> (String, String) {
    let stem = path.file_stem().unwrap().to_str().unwrap();
    let name = format!("r#{}", stem.replace('-', "_"));
    let module = generate::module(&Grammar::load(path).unwrap()).unwrap();
    let file = out.join(format!("{group}_{stem}.rs"));
    fs::write(&file, &module).unwrap();
    let entry = format!(
        "crate::Generated {{ name: {stem:?}, path: {path:?}, lex: {name}::lex, parse: {name}::parse, \
         kinds: |text| {name}::tokens(text).with_trivia().map(|token| (token.kind().name(), token.span())).collect(), \
         read_fields: |node| {{ {} None }} }},\n",
        field_readers(&name, &module)
    );
    (format!("/// Generated.\n#[path = {file:?}] #[warn(missing_docs)] pub mod {name};\n"), entry)
}

/// Code that calls every accessor that the module has, found in its text.
fn field_readers(name: &str, module: &str) -> String {
    let readers = module.split("pub struct ").skip(1).filter_map(|rest| {
        let (view, rest) = rest.split_once("<'t>(rt::Node")?;
        let accessors = rest.split("pub trait ").next()?.split("pub fn ").skip(1).filter_map(|accessor| {
            let (method, body) = accessor.split_once('(')?;
            let (reader, field) = body.split_once("(self.0, ")?;
            let children = if reader.ends_with("one") { format!("[view.{method}()]") } else { format!("view.{method}()") };
            Some(format!("({}, {children}.into_iter().count()),", field.split_once(')')?.0))
        });
        let accessors: String = accessors.collect();
        Some(format!("if let Ok(view) = <{name}::typed::{view} as TryFrom<_>>::try_from(node) {{ let _ = view; return Some(vec![{accessors}]); }}\n"))
    });
    readers.collect()
}
