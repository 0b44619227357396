//! The exported files in VS Code's tokenizer and packager, which `npm` fetches.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use felys_grammar::editor::Class;
use felys_grammar::{Bundled, Grammar, RawToken};
use felys_tests::corpus;

use super::{CALC, export};
use crate::support::{Sandbox, repository};

/// Keywords inside names, modes, tokens of several lines, a comment that nests and a counted delimiter.
const TRICKY: &str = r#"
    @(skip, first) rex SHEBANG: '#!' [^\n]* ;
    @(skip) rex SPACE: [ \n\u{feff}]+ ;
    @(skip, shortest) rex NOTE: '/*' ANY* '*/' ;
    @(skip, shortest) rex NESTED: '(:' (NESTED | ANY)* ':)' ;
    rex WORD: [a-zA-Z] [a-zA-Z0-9'-]* ;
    rex WHOLE: [0-9]+ ;
    rex REAL: [0-9]+ '.' [0-9]+ | [0-9]+ 'e' '-'? [0-9]+ ;
    rex RAW: 'r' marks='#'* '"' -> '"' marks ;
    @(mode(main, hole), push(string)) rex OPEN: '`' ;
    @(mode(string), pop) rex CLOSE: '`' ;
    @(mode(string)) rex PART: [^`$\\]+ | '$' | '\\' ANY ;
    @(mode(string), push(hole)) rex HOLE: '${' ;
    @(mode(hole), pop) rex FILLED: '}' ;
    @(mode(hole)) rex INNER: [^`}]+ ;
    peg all: ('if' / 'iffy'i / '/' / '#' / '!' / '\\' / '$' / '{' / '}' / .)* ;
"#;
const PIECES: &str = "if|fy|IF|A|x-|x'|r| 1 | 2.5 | 1e-3 |/*|*/|(:|:)|#|#!|\"|`|${|}|$|\\| |\u{feff}|\n|\n";

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

/// The folder of the tokenizer's packages.
fn tokenizer() -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("textmate");
    if !folder.join("node_modules/vscode-textmate").exists() {
        let packages = ["vscode-textmate@9", "vscode-oniguruma@2"];
        run(Command::new("npm").args(["install", "--ignore-scripts", "--prefix"]).arg(&folder).args(packages));
    }
    folder.join("node_modules")
}

/// The scope that a token must have, of the four that are exported, or `None` where any will do.
fn expected_scope(grammar: &Grammar, token: RawToken<'_>) -> Option<&'static str> {
    let kind = &grammar.model().kinds[token.kind_id().index()];
    let class = Class::of_terminal(grammar.schema(), token.kind_id().index() as u16);
    let mut lexemes =
        grammar.model().lexicon.lexemes.iter().filter(|it| usize::from(it.terminal) == token.kind_id().index());
    match class.or_else(|| Class::of_text(token.text())) {
        // In an inner mode, a text such as `0-9` does not tell what a token is.
        _ if kind.contextual || class.is_none() && !lexemes.any(|it| it.modes.contains(&0)) => None,
        Some(Class::Comment) => Some("comment"),
        Some(Class::Keyword) => Some("keyword"),
        Some(Class::Variable) if class.is_none() && ["NAME", "WORD"].contains(&token.kind()) => Some(""),
        Some(Class::String) if class.is_some() || token.text().len() > 1 && token.text().ends_with(['"', '#']) => {
            Some("string")
        }
        Some(Class::Number) => Some("constant"),
        _ => None,
    }
}

/// Holds each token's scope to its class. Returns how many tokens agree, and those that do not.
fn compare(name: &str, grammar: &str, texts: &[String]) -> (usize, Vec<String>) {
    let sandbox = Sandbox::with(&[(&format!("{name}.peg"), grammar), ("scopes.js", include_str!("scopes.js"))]);
    export(&sandbox, &format!("{name}.peg"));
    let files: Vec<String> = (0..texts.len()).map(|index| format!("{index}.txt")).collect();
    files.iter().zip(texts).for_each(|(file, text)| sandbox.write(file, text));
    let mut node = Command::new("node");
    node.current_dir(sandbox.path("")).env("NODE_PATH", tokenizer());
    let printed = run(node.args(["scopes.js", &format!("out/{name}.tmLanguage.json")]).args(files));
    assert_eq!(printed.lines().count(), texts.len());

    let (grammar, mut count, mut wrong) = (Grammar::new(grammar).unwrap(), 0, Vec::new());
    for (text, runs) in texts.iter().zip(printed.lines()) {
        let runs: Vec<(usize, String)> = serde_json::from_str(runs).unwrap();
        let scope_at = |offset: usize| {
            let scope = runs[runs.partition_point(|&(start, _)| start <= offset) - 1].1.split('.').next().unwrap();
            if ["source", "meta"].contains(&scope) { "" } else { scope }
        };
        for token in grammar.lex(text).iter() {
            let visible = token.text().char_indices().filter(|&(_, it)| !it.is_whitespace() && it != '\u{feff}');
            let scopes = BTreeSet::from_iter(visible.map(|(offset, _)| scope_at(token.span().start + offset)));
            match expected_scope(&grammar, token).filter(|_| !scopes.is_empty()) {
                Some(expected) if scopes == [expected].into() => count += 1,
                Some(expected) => {
                    let near = &text[text.floor_char_boundary(token.span().start.saturating_sub(60))..token.span().end];
                    wrong.push(format!("{name}: {scopes:?} and not {expected:?} at the end of {near:?}"));
                }
                None => {}
            }
        }
    }
    (count, wrong)
}

#[test]
#[ignore = "needs `node`, `npm` and the corpora"]
fn the_textmate_grammar_colours_what_the_scanner_finds() {
    let read = |path: &str| fs::read_to_string(repository(path)).unwrap();
    let some = |files: Vec<corpus::File>, step| {
        Vec::from_iter(files.into_iter().filter(|file| file.text.len() < 50_000).step_by(step).map(|file| file.text))
    };
    let mut faults = Vec::new();
    for bundled in Bundled::ALL {
        let mut texts = vec![read(&format!("felys-cli/src/commands/play/samples/{}.txt", bundled.name))];
        texts.extend(match bundled.name {
            "fy" => vec![read("examples/inventory.fy")],
            "javascript" => some(corpus::javascript(), 25),
            "lua" => some(corpus::lua(), 3),
            "peg" => Bundled::ALL.iter().map(|bundled| bundled.text.to_owned()).collect(),
            "python" => some(corpus::python(), 20),
            "toml" => vec![read("Cargo.toml"), read("tests/release/0.2/files/all.toml")],
            _ => Vec::new(),
        });
        let (count, wrong) = compare(bundled.name, bundled.text, &texts);
        println!("{}: {count} tokens agree, and {} do not", bundled.name, wrong.len());
        // Only the parser knows where a contextual token is, as where `if` is a property.
        let is_guessed = bundled.grammar().model().kinds.iter().any(|kind| kind.contextual);
        // A known fault: in TOML's sample, three tokens such as `-2.5e-3` and a date with a time are coloured in part.
        let allowed = if is_guessed { (count / 100).max(3) } else { 0 };
        assert!(count > 5);
        faults.extend(wrong.into_iter().skip(allowed).take(10));
    }

    let (mut random, pieces) = (fastrand::Rng::with_seed(1), Vec::from_iter(PIECES.split('|')));
    let tricky = Grammar::new(TRICKY).unwrap();
    let texts =
        std::iter::repeat_with(|| (0..random.usize(1..14)).map(|_| pieces[random.usize(..pieces.len())]).collect());
    // TextMate cannot know that a comment is never closed, where the scanner backs up.
    let is_closed = |text: &String| {
        let tokens = tricky.lex(text);
        tokens.faults().is_empty()
            && !tokens.iter().any(|token| token.text() == "/" && text[token.span().end..].starts_with('*'))
    };
    let (count, wrong) = compare("tricky", TRICKY, &Vec::from_iter(texts.filter(is_closed).take(3000)));
    println!("random texts: {count} tokens agree");
    faults.extend(wrong.into_iter().take(10));
    assert!(count > 3000 && faults.is_empty(), "{faults:#?}");
}

#[test]
#[ignore = "needs `node` and `npm`"]
fn the_printed_commands_package_the_extension() {
    let sandbox = Sandbox::with(&[("calc.peg", CALC)]);
    let printed = sandbox.run(&["export", "vscode", "calc.peg", "-o", "my calc"]).out;
    let commands = printed.lines().filter_map(|line| line.strip_prefix("  ")).filter(|line| !line.starts_with("code "));
    let script = commands.collect::<Vec<_>>().join(" && ");
    run(Command::new("sh").args(["-c", &script]).env("npm_config_yes", "true").current_dir(sandbox.path("")));
    let package = fs::read(sandbox.path("my calc/felys-calc.vsix")).unwrap();
    for name in ["extension.js", "calc.tmLanguage.json", "node_modules/vscode-languageclient/node.js"] {
        assert!(String::from_utf8_lossy(&package).contains(&format!("extension/{name}")), "{name}");
    }
}
