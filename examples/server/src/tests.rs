//! Hooks take trees and offsets, so their tests need no editor.

use felys_peg::{Color, apply_fixes};
use felys_server::{Hooks, Workspace};

use crate::{Types, language};

const MAIN: &str = include_str!("../demo/main.mini");
const SHAPES: &str = include_str!("../demo/shapes.mini");

fn workspace(main: &str) -> Workspace {
    Workspace::of(&language().unwrap(), [("main.mini", main), ("shapes.mini", SHAPES)])
}

#[test]
fn a_wrong_argument_points_at_its_parameter_in_the_other_file() {
    let workspace = workspace(MAIN);
    let errors = Types.diagnostics(&workspace, workspace.file("main.mini").unwrap());
    let drawn = r#"
error[wrong-type]: expected `int`, found `text`
   ╭─[ main.mini:3:41 ]
   │
 3 │ fn main() -> int { shapes::perimeter(3, "4") }
   │                                         ─┬─
   │                                          ╰─── here
   ├─[ shapes.mini:2:30 ]
   │
 2 │ pub fn perimeter(width: int, height: int) -> int { width + height + width + height }
   │                              ─────┬─────
   │                                   ╰─────── this is `int`
   │
   │ Help: write `4`
───╯
"#;
    assert_eq!(errors[0].render("main.mini", MAIN, Color::Never), drawn[1..]);
    assert_eq!(apply_fixes(MAIN, &errors), MAIN.replace("\"4\"", "4"));
}

#[test]
fn each_mistake_has_its_error() {
    for (body, codes) in [
        ("shapes::perimeter(n, 1) + n", ""),
        ("shapes::perimeter(n)", "argument-count"),
        ("shapes::area(n) + m", "unknown-name"),
        ("\"a\" + n", "wrong-type wrong-type"),
    ] {
        let workspace = workspace(&format!("use shapes; fn f(n: int) -> int {{ {body} }}"));
        let errors = Types.diagnostics(&workspace, workspace.file("main.mini").unwrap());
        assert_eq!(Vec::from_iter(errors.iter().map(|error| error.code)).join(" "), codes, "{body}");
    }
}

#[test]
fn hover_gives_the_type() {
    let workspace = workspace(MAIN);
    let hover = Types.hover(&workspace, workspace.file("main.mini").unwrap(), MAIN.find("perimeter").unwrap());
    assert_eq!(hover.unwrap(), "This has the type `int`.");
}
