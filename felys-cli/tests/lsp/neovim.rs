//! The documented set-up, in a real editor.

use std::path::Path;
use std::process::{Command, Stdio};
use std::{env, fs};

use super::CALC;
use crate::support::{Sandbox, repository};

#[test]
#[ignore = "needs `nvim`"]
fn the_documented_set_up_works() {
    let manual = fs::read_to_string(repository("docs/editors.md")).unwrap();
    let set_up = manual.split_once("```lua\n").unwrap().1.split_once("```").unwrap().0;
    let folder = Sandbox::with(&[
        ("init.lua", set_up),
        ("session.lua", include_str!("neovim.lua")),
        ("my café/calc.peg", &CALC.replace('\n', "\r\n")),
        ("my café/a.calc", "\"😀\"; var a = 1; a;\n"),
        ("my café/calc.scm", "(_ name: (W) @local.definition) (atom (W) @local.reference)"),
    ]);
    let felys = Path::new(env!("CARGO_BIN_EXE_felys")).parent().unwrap().to_owned();
    let path = env::join_paths([felys].into_iter().chain(env::split_paths(&env::var_os("PATH").unwrap()))).unwrap();
    let output = Command::new("nvim")
        .args(["--headless", "-n", "-i", "NONE", "-u", "init.lua", "-c", "luafile session.lua", "-c", "cquit"])
        .current_dir(folder.path(""))
        .env("PATH", path)
        .envs(
            ["XDG_CACHE_HOME", "XDG_STATE_HOME", "XDG_DATA_HOME", "XDG_CONFIG_HOME"]
                .map(|name| (name, folder.path("home"))),
        )
        .stdin(Stdio::null())
        .output()
        .unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    assert_eq!(
        folder.read("my café/calc.peg"),
        CALC.replace("'let'", "'var'").replace("DIGIT", "FIGURE").replace('\n', "\r\n")
    );
    assert_eq!(folder.read("my café/a.calc"), "\"😀\"; var total = 1; total;\nif a {} else\n");
}
