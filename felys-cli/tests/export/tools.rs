//! The exported files in VS Code's tokenizer and packager, which `npm` fetches.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use felys_grammar::{Bundled, Grammar};
use felys_tests::corpus;

use super::{CALC, export};
use crate::support::{Sandbox, repository};

/// Ties, prefixes, lookahead, modes, tokens of several lines and a counted delimiter.
const TRICKY: &str = r#"
    @(skip, first) rex SHEBANG: '#!' [^\n]* ;
    @(skip) rex SPACE: [ \n]+ ;
    @(skip, shortest) rex NOTE: '/*' ANY* '*/' ;
    rex UPPER: [A-Z] [a-z]* ;
    rex WORD: [a-zA-Z] [a-zA-Z0-9]* ;
    rex WHOLE: [0-9]+ ;
    rex REAL: [0-9]+ '.' [0-9]+ | [0-9]+ '.' ![.a-z] | [0-9]+ 'e' '-'? [0-9]+ ;
    rex RAW: 'r' marks='#'* '"' -> '"' marks ;
    @(mode(main, hole), push(text)) rex OPEN: '`' ;
    @(mode(text), pop) rex CLOSE: '`' ;
    @(mode(text)) rex PART: [^`$]+ | '$' ;
    @(mode(text), push(hole)) rex HOLE: '${' ;
    @(mode(hole), pop) rex FILLED: '}' ;
    @(mode(hole)) rex INNER: [^`}]+ | '}!' ;
    peg all: ('if' / 'iffy'i / '.' / '..' / '-' / '/' / '*' / '#' / '!' / '\\' / '$' / '{' / '}' / .)* ;
"#;
const PIECES: &str = "if|fy|IF|A|b|r|e|1|0|.|-|/*|*/|*|/|#|#!|!|\"|`|${|}|$|\\| | |\n|\n";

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

/// Holds each visible character's scope to its token. Returns how many tokens that was.
fn compare(name: &str, grammar: &str, texts: &[String]) -> usize {
    let sandbox = Sandbox::with(&[(&format!("{name}.peg"), grammar), ("scopes.js", include_str!("scopes.js"))]);
    export(&sandbox, &format!("{name}.peg"));
    let files: Vec<String> = (0..texts.len()).map(|index| format!("{index}.txt")).collect();
    files.iter().zip(texts).for_each(|(file, text)| sandbox.write(file, text));
    let mut node = Command::new("node");
    node.current_dir(sandbox.path("")).env("NODE_PATH", tokenizer());
    let printed = run(node.args(["scopes.js", &format!("out/{name}.tmLanguage.json")]).args(files));
    assert_eq!(printed.lines().count(), texts.len());

    let (grammar, mut count) = (Grammar::new(grammar).unwrap(), 0);
    for (text, runs) in texts.iter().zip(printed.lines()) {
        let runs: Vec<(usize, String)> = serde_json::from_str(runs).unwrap();
        for token in grammar.lex(text).iter().filter(|token| !token.text().trim().is_empty()) {
            let is_literal = grammar.model().kinds[token.kind_id().index()].literal.is_some();
            for (offset, _) in token.text().char_indices().filter(|(_, character)| !character.is_whitespace()) {
                let offset = token.span().start + offset;
                let scope = &runs[runs.partition_point(|&(start, _)| start <= offset) - 1].1;
                // A lexeme's scope has its name, and a literal's has none.
                let named = scope.split('.').find(|part| part.starts_with(char::is_uppercase));
                let fits = match is_literal {
                    true if token.text().chars().all(char::is_alphabetic) => scope.starts_with("keyword.control"),
                    true => !scope.starts_with("source"),
                    false => true,
                };
                let near = &text[text.floor_char_boundary(offset.saturating_sub(60))..token.span().end];
                assert!(
                    fits && named == (!is_literal).then(|| token.kind()),
                    "{name}: {token:?} is {scope} in {near:?}"
                );
            }
            count += 1;
        }
    }
    count
}

#[test]
#[ignore = "needs `node`, `npm` and the corpora"]
fn the_textmate_grammar_cuts_texts_as_the_scanner_does() {
    let read = |path: &str| fs::read_to_string(repository(path)).unwrap();
    let some = |files: Vec<corpus::File>, step| files.into_iter().step_by(step).map(|file| file.text).collect();
    let grammars = Bundled::ALL.iter().map(|bundled| bundled.text.to_owned()).collect();
    for (name, texts) in [
        ("fy", vec![read("examples/inventory.fy")]),
        ("json", vec![read("felys-cli/src/commands/play/samples/json.txt")]),
        ("lua", some(corpus::lua(), 3)),
        ("python", some(corpus::python(), 40)),
        ("peg", grammars),
    ] {
        let count = compare(name, Bundled::named(name).unwrap().text, &texts);
        println!("{name}: {count} tokens agree");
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
    let texts: Vec<String> = texts.filter(is_closed).take(3000).collect();
    println!("random texts: {} tokens agree", compare("tricky", TRICKY, &texts));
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
