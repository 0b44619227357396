//! The documented set-ups, in real editors. `FELYS_EDITORS` is the folder that has them, unless the `PATH` does.

use std::io::{BufRead, BufReader};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::time::Duration;
use std::{env, fs, thread};

use pretty_assertions::assert_eq;

use super::CALC;
use crate::support::{Sandbox, repository};

const QUERY: &str = "(_ name: (W) @local.definition) (atom (W) @local.reference)";

/// The first block in this language of the page on editors.
fn documented(language: &str) -> String {
    let manual = fs::read_to_string(repository("docs/editors.md")).unwrap();
    manual.split_once(&format!("```{language}\n")).unwrap().1.split_once("```").unwrap().0.to_owned()
}

/// A program that finds `felys` and the editors, and keeps its settings in the folder's `home`.
fn command(folder: &Sandbox, program: &str) -> Command {
    let felys = Path::new(env!("CARGO_BIN_EXE_felys")).parent().unwrap().to_owned();
    let (editors, others) = (env::var_os("FELYS_EDITORS").map(PathBuf::from), env::var_os("PATH").unwrap());
    let mut command = Command::new(program);
    command.env("PATH", env::join_paths([felys].into_iter().chain(editors).chain(env::split_paths(&others))).unwrap());
    command.envs(["CACHE", "STATE", "DATA", "CONFIG"].map(|kind| (format!("XDG_{kind}_HOME"), folder.path("home"))));
    command.current_dir(folder.path("")).stdin(Stdio::null());
    command
}

fn run(command: &mut Command) -> String {
    let output = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
    assert!(output.status.success(), "{command:?}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8_lossy(&output.stdout).into_owned()
}

#[test]
#[ignore = "needs `nvim`"]
fn neovim() {
    let folder = Sandbox::with(&[
        ("init.lua", &documented("lua")),
        ("session.lua", include_str!("neovim.lua")),
        ("my café/calc.peg", &CALC.replace('\n', "\r\n")),
        ("my café/a.calc", "\"😀\"; var a = 1; a;\n"),
        ("my café/calc.scm", QUERY),
    ]);
    let arguments = ["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua", "-c", "cquit"];
    run(command(&folder, "nvim").args(arguments));
    assert_eq!(
        folder.read("my café/calc.peg"),
        CALC.replace("'let'", "'var'").replace("DIGIT", "FIGURE").replace('\n', "\r\n")
    );
    assert_eq!(folder.read("my café/a.calc"), "\"😀\"; var total = 1; total;\nif a {} else\n");
}

/// Helix in a terminal of tmux, which is closed when this is dropped.
struct Helix<'a>(&'a Sandbox);

impl Helix<'_> {
    fn tmux(&self) -> Command {
        let mut tmux = command(self.0, "tmux");
        tmux.args(["-S", "tmux.socket", "-f", "/dev/null"]);
        tmux
    }

    /// Presses keys, by tmux's names for them, and waits for the screen to show a text.
    fn press(&self, keys: &[&str], expected: &str) {
        run(self.tmux().arg("send-keys").args(keys));
        let mut screen = String::new();
        for _ in 0..600 {
            screen = run(self.tmux().args(["capture-pane", "-p"]));
            if screen.contains(expected) {
                return;
            }
            thread::sleep(Duration::from_millis(100));
        }
        panic!("{keys:?} did not lead to `{expected}`:\n{screen}");
    }
}

impl Drop for Helix<'_> {
    fn drop(&mut self) {
        _ = self.tmux().arg("kill-server").status();
    }
}

#[test]
#[ignore = "needs `hx` and `tmux`"]
fn helix() {
    let folder = Sandbox::with(&[
        ("home/helix/languages.toml", &documented("toml")),
        // A menu that pops up would take the next key.
        ("home/helix/config.toml", "editor.auto-completion = false"),
        ("calc.peg", &format!("{CALC}@(skip) rex LINE_NOTE: '//' [^\\n]* ;")),
        ("calc.scm", QUERY),
        ("a.calc", "let  a = 1;\nshow a + ;\n"),
    ]);
    let helix = Helix(&folder);
    run(helix.tmux().args(["new-session", "-d", "-x", "160", "-y", "30", "hx", "a.calc"]));
    helix.press(&[], "show a + ;");
    helix.press(&["jgl"], "found `;`");
    helix.press(&["i2"], "show a + 2;");
    helix.press(&["Escape"], "NOR");
    helix.press(&["ghfa;gd"], " 1:6");
    helix.press(&["Space", "r"], "rename-to");
    helix.press(&["C-u", "total", "Enter"], "show total");
    helix.press(&[":format", "Enter"], "let total");
    helix.press(&["gg", "C-c"], "// let total");
    helix.press(&[":write", "Enter"], "written");
    assert_eq!(folder.read("a.calc"), "// let total = 1;\nshow total + 2;\n");
}

/// A process whose whole group is stopped when this is dropped.
struct Group(Child);

impl Group {
    fn start(command: &mut Command) -> Self {
        Self(
            command
                .process_group(0)
                .stderr(Stdio::null())
                .spawn()
                .unwrap_or_else(|error| panic!("{command:?}: {error}")),
        )
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        _ = Command::new("sh").args(["-c", &format!("kill -KILL -{}", self.0.id())]).status();
        _ = self.0.wait();
    }
}

/// Exports the extension, and runs `vscode.js` beside it in code-server, which is VS Code with its window in a browser.
fn vscode(is_trusted: bool) {
    let driver = r#"{"name": "driver", "publisher": "local", "version": "1.0.0", "engines": {"vscode": "^1.82.0"},
        "main": "vscode.js", "activationEvents": ["*"], "capabilities": {"untrustedWorkspaces": {"supported": true}}}"#;
    let settings = r#"{"extensions.autoCheckUpdates": false, "extensions.autoUpdate": false, "git.enabled": false,
        "workbench.startupEditor": "none", "chat.disableAIFeatures": true, "security.workspace.trust.startupPrompt": "never"}"#;
    let folder = Sandbox::with(&[
        ("extensions/driver/package.json", driver),
        ("extensions/driver/vscode.js", include_str!("vscode.js")),
        ("data/User/settings.json", settings),
        ("work/a.mini", &fs::read_to_string(repository("examples/server/demo/main.mini")).unwrap()),
    ]);
    for file in ["mini.peg", "mini.scm", "demo/shapes.mini"] {
        let name = file.trim_start_matches("demo/");
        folder.write(&format!("work/{name}"), fs::read(repository("examples/server").join(file)).unwrap());
    }
    assert_eq!(folder.run(&["export", "vscode", "work/mini.peg", "-o", "extensions/mini"]).status, Some(0));
    run(Command::new("npm").args(["install", "--no-audit", "--no-fund"]).current_dir(folder.path("extensions/mini")));

    let mut server = command(&folder, "code-server");
    server.args("--auth none --bind-addr 127.0.0.1:0 --disable-telemetry --disable-update-check".split(' '));
    server.args(["--user-data-dir", "data", "--extensions-dir", "extensions"]);
    server.args(is_trusted.then_some("--disable-workspace-trust")).env("EXTENSIONS_GALLERY", "{}");
    // Without this it would take its `PATH` from a login shell.
    server.env("VSCODE_CLI", "1");
    let mut server = Group::start(server.env("EXPECTS_TRUST", is_trusted.to_string()).stdout(Stdio::piped()));
    let mut lines = BufReader::new(server.0.stdout.take().unwrap()).lines().map_while(Result::ok);
    let address = lines.find_map(|line| Some(line.split_once("HTTP server listening on ")?.1.to_owned())).unwrap();
    thread::spawn(move || lines.count());

    let mut browser = command(&folder, "chromium");
    // Its sandbox cannot run as root. It is to reach nothing but the server.
    browser.args("--headless --no-sandbox --disable-gpu --no-first-run --disable-background-networking".split(' '));
    browser.args(["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1", "--remote-debugging-port=0"]);
    browser.args(["--user-data-dir=browser", &format!("{address}?folder={}", folder.path("work").display())]);
    let _browser = Group::start(browser.stdout(Stdio::null()));
    for _ in 0..3000 {
        if let Ok(verdict) = fs::read_to_string(folder.path("verdict")) {
            return assert_eq!(verdict, "passed");
        }
        thread::sleep(Duration::from_millis(100));
    }
    panic!("the session did not end");
}

#[test]
#[ignore = "needs `code-server`, `chromium` and `npm`"]
fn vscode_in_a_trusted_folder() {
    vscode(true);
}

#[test]
#[ignore = "needs `code-server`, `chromium` and `npm`"]
fn vscode_in_restricted_mode() {
    vscode(false);
}
