//! `felys export vscode`: a TextMate grammar for the first colours, and a client of a server for the rest.

use std::path::PathBuf;

use felys_grammar::editor::Language;
use felys_grammar::{Bundled, Grammar};
use felys_peg::printable;
use serde_json::{Value, json};

use crate::files::{self, GrammarName};
use crate::output::{Failure, Outcome, Status, Terminal};

/// The language of grammars, which `felys lsp` serves too, so that it sees unsaved edits of both.
const NOTATION: &str = "peg";
/// The oldest version that `vscode-languageclient` 9 runs in.
const VSCODE: &str = "^1.82.0";

#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  felys export vscode calc.peg -o calc-vscode
  felys export vscode calc.peg -o calc-vscode -- calc lsp")]
pub struct Vscode {
    /// A grammar file, or a bundled grammar. `calc.peg` is for files that end in `.calc`
    grammar: PathBuf,
    /// The folder to make
    #[arg(short, long, value_name = "FOLDER")]
    output: PathBuf,
    /// Your own language server and its arguments [default: felys lsp]
    #[arg(last = true, value_name = "COMMAND")]
    server: Vec<String>,
}

/// What the extension starts.
#[derive(serde::Serialize)]
struct Server {
    command: String,
    args: Vec<String>,
    /// The files that it gets beside those of the languages.
    patterns: Vec<String>,
}

/// A language of the extension.
struct Served<'a> {
    name: &'a str,
    extensions: Vec<&'a str>,
    grammar: Grammar,
}

impl Vscode {
    pub fn run(&self, terminal: &Terminal) -> Outcome {
        let given = GrammarName::given(&self.grammar)?;
        let mut languages = vec![Served::new(&given)?];
        let name = languages[0].name;
        if name != NOTATION && self.server.is_empty() {
            languages.push(Served::new(&GrammarName::Bundled(NOTATION))?);
        }
        let (package, server) = (package_name(name), self.server(name)?);
        let mut files = vec![
            ("package.json".to_owned(), format!("{:#}\n", manifest(&package, &languages, &server))),
            ("extension.js".to_owned(), include_str!("extension.js").to_owned()),
            ("README.md".to_owned(), readme(&package, &languages[0], &server)),
        ];
        for Served { name, grammar, .. } in languages {
            let textmate = Language::new(grammar).textmate(name);
            for kind in &textmate.left_out {
                let kind = printable(kind);
                terminal
                    .report(&format!("note: `{kind}` is too intricate for TextMate, so only the server colours it\n"));
            }
            files.push((format!("{name}.tmLanguage.json"), textmate.grammar));
            files.push((format!("{name}.language-configuration.json"), textmate.configuration));
        }
        files::create(&self.output, &files, "felys export")?;
        terminal.print(&format!(
            "Created an extension for {name} in {}. To package and install it:\n\n  cd {}\n  npm install\n  \
             npx @vscode/vsce@3 package --allow-missing-repository --skip-license --out {package}.vsix\n  \
             code --install-extension {package}.vsix\n",
            printable(&files::display(&self.output)),
            files::shell_word(&self.output),
        ))?;
        Ok(Status::Success)
    }

    fn server(&self, language: &str) -> Result<Server, Failure> {
        let Some((command, args)) = self.server.split_first() else {
            return Ok(Server {
                command: "felys".into(),
                args: vec!["lsp".into()],
                patterns: vec![format!("**/{language}.scm")],
            });
        };
        // A bare name is looked up on the `PATH`. Any other would be relative to whichever folder the editor has open.
        let path = std::path::absolute(command)
            .map_err(|error| Failure::new(format!("`{command}` is no command: {error}")))?;
        let command = if command.contains(std::path::is_separator) { files::display(&path) } else { command.clone() };
        Ok(Server { command, args: args.to_vec(), patterns: Vec::new() })
    }
}

impl<'a> Served<'a> {
    fn new(given: &'a GrammarName) -> Result<Self, Failure> {
        let grammar = given.load()?;
        let (name, extensions) = match given {
            GrammarName::Bundled(name) => {
                (*name, Bundled::named(name).map(|bundled| bundled.extensions.to_vec()).unwrap_or_default())
            }
            GrammarName::File(path) => {
                let is_sound = |stem: &&str| !stem.starts_with('-') && stem.chars().all(files::is_plain);
                let stem = path.file_stem().and_then(|stem| stem.to_str()).filter(is_sound).ok_or_else(|| {
                    Failure::new(format!("`{}` names no language", files::display(path)))
                        .with_help("name the grammar after its files' extension, as in `calc.peg` for `x.calc`")
                })?;
                (stem, vec![stem])
            }
        };
        Ok(Self { name, extensions, grammar })
    }
}

/// An extension's name can have only small ASCII letters, digits and `-`.
fn package_name(language: &str) -> String {
    let spell = |character: char| match character {
        '_' | '-' => "-".to_owned(),
        _ if character.is_ascii() => character.to_ascii_lowercase().to_string(),
        _ => format!("u{:x}", u32::from(character)),
    };
    format!("felys-{}", language.chars().map(spell).collect::<String>())
}

fn manifest(package: &str, languages: &[Served], server: &Server) -> Value {
    let each = |describe: fn(&Served) -> Value| languages.iter().map(describe).collect::<Vec<_>>();
    let name = languages[0].name;
    json!({
        "name": package,
        "displayName": name,
        "description": format!("The {name} language, served by felys"),
        "version": "0.1.0",
        "publisher": "local",
        "engines": {"vscode": VSCODE},
        "categories": ["Programming Languages"],
        "main": "./extension.js",
        "activationEvents": each(|Served { name, .. }| json!(format!("onLanguage:{name}"))),
        "dependencies": {"vscode-languageclient": "^9.0.1"},
        "server": server,
        "capabilities": {
            "untrustedWorkspaces": {"supported": "limited", "description": "Without trust there are only colours."},
        },
        "contributes": {
            "commands": [{"command": format!("{package}.restart"), "category": name, "title": "Restart the Server"}],
            "languages": each(|Served { name, extensions, .. }| json!({
                "id": name,
                "extensions": extensions.iter().map(|extension| format!(".{extension}")).collect::<Vec<_>>(),
                "configuration": format!("./{name}.language-configuration.json"),
            })),
            "grammars": each(|Served { name, .. }| json!({
                "language": name,
                "scopeName": format!("source.{name}"),
                "path": format!("./{name}.tmLanguage.json"),
            })),
            "configuration": {
                "title": name,
                "properties": {
                    format!("{package}.path"): {
                        "type": "string",
                        "default": server.command,
                        // A folder's own settings must not choose the program that is run.
                        "scope": "machine",
                        "description": "The program that runs the language server.",
                    },
                },
            },
        },
    })
}

fn readme(
    package: &str,
    Served { name, extensions, .. }: &Served,
    Server { command, patterns, .. }: &Server,
) -> String {
    let extension = extensions.first().unwrap_or(name);
    let grammars = format!(
        "\nIt serves the grammars of felys too. A file is read with the nearest `{extension}.peg` in its folder or in one \
         above, or else with a grammar that comes with felys.\n"
    );
    format!(
        "# {name}\n\nColours, errors and navigation for `.{extension}` files. It runs `{command}`, or the program that the \
         setting `{package}.path` names.\n{}",
        if patterns.is_empty() { "" } else { &grammars }
    )
}
