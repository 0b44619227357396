//! A workspace of several files, of which few are open.

use pretty_assertions::assert_eq;
use serde_json::{Value, json};

use super::CALC;
use super::editor::Editor;

const MAIN: &str = "import { area as size } from './lib/index.js';\nsize(1);\n";
const INDEX: &str = "export { area } from './shapes.js';\n";
const SHAPES: &str = "\u{feff}/** Of a square. */\nexport function area(side) {}\nclass Area { scale() {} }\n";

fn shapes() -> Editor {
    Editor::with(&[("main.js", MAIN), ("lib/index.js", INDEX), ("lib/shapes.js", SHAPES)])
}

#[test]
fn names_lead_into_files_that_are_not_open() {
    let mut editor = shapes();
    assert_eq!(editor.places("definition", "main.js", "§size(1"), ["lib/shapes.js 1:16-20"]);
    assert_eq!(editor.places("definition", "main.js", "lib/§index"), ["lib/index.js 0:0-0"]);
    let all = ["lib/index.js 0:9-13", "lib/shapes.js 1:16-20", "main.js 0:9-13", "main.js 0:17-21", "main.js 1:0-4"];
    assert_eq!(editor.places("references", "main.js", "§size(1"), all);
    let hover = editor.ask("hover", "main.js", "§size(1");
    assert_eq!(hover["contents"]["value"], "```js\nexport function area(side) {}\n```\n\nOf a square.");
    let renamed = [INDEX, SHAPES, MAIN].map(|text| text.replace("area", "surface"));
    assert_eq!(editor.rename("main.js", "§area", "surface").unwrap(), renamed);
}

#[test]
fn a_buffer_goes_before_its_file_and_the_disk_is_always_current() {
    let mut editor = shapes();
    editor.open("lib/shapes.js", "export let area");
    assert_eq!(editor.places("definition", "main.js", "§area"), ["lib/shapes.js 0:11-15"]);
    editor.close("lib/shapes.js");
    assert_eq!(editor.places("definition", "main.js", "§area"), ["lib/shapes.js 1:16-20"]);
    for (text, place) in [("export let area, b", "0:11-15"), ("export let b, area", "0:14-18")] {
        editor.folder.write("lib/shapes.js", text);
        assert_eq!(editor.places("definition", "main.js", "§area"), [format!("lib/shapes.js {place}")]);
    }
    editor.folder.write("new.js", "import { area } from './lib'");
    assert_eq!(editor.rename("main.js", "§area", "c").unwrap().len(), 4);
}

#[test]
fn an_export_is_not_renamed_outside_a_folder() {
    let mut editor = Editor::spawn(&[("a.js", "")]);
    editor.request("initialize", json!({}));
    editor.open("a.js", "export let a; let b");
    assert!(editor.rename("a.js", "§a;", "c").unwrap_err().contains("not a part of a folder"));
    assert_eq!(editor.rename("a.js", "§b", "c").unwrap(), ["export let a; let c"]);
}

#[test]
fn symbols_are_searched_in_every_file() {
    let mut editor = shapes();
    let mut search = |query: &str| {
        let found = editor.request("workspace/symbol", json!({"query": query}))["result"].take();
        let brief =
            |it: &Value| format!("{}.{}", it["containerName"].as_str().unwrap_or(""), it["name"].as_str().unwrap());
        Vec::from_iter(found.as_array().unwrap().iter().map(brief)).join(" ")
    };
    assert_eq!([search("ae"), search("sca"), search("x")], [".area .Area Area.scale", "Area.scale", ""]);
}

#[test]
fn a_dot_opens_a_list_only_of_members() {
    let mut editor = shapes();
    for (text, count) in [("import * as m from './lib'; m.§", 1), ("x = { a:§", 0)] {
        editor.edit("main.js", &text.replace('§', ""));
        let answer = editor.ask_with("completion", "main.js", text, json!({"context": {"triggerKind": 2}}));
        assert_eq!(answer["result"].as_array().unwrap().len(), count);
    }
}

#[test]
fn a_folder_over_the_limit_is_said_so_and_stops_the_rename_of_an_export() {
    let mut editor = Editor::spawn(&[]).initialized();
    // They have no blocks on disk.
    let large = |index| std::fs::File::create(editor.folder.path(&format!("{index}.js"))).unwrap().set_len(4 << 20);
    (0..26).try_for_each(large).unwrap();
    editor.open("a.js", "export let a; let b");
    assert!(editor.rename("a.js", "§a;", "c").unwrap_err().contains("over 20000 files or 100 MiB"));
    assert!(editor.rename("a.js", "§b", "c").is_ok());
    while !editor.told.iter().any(|message| message.starts_with("Only a part of the workspace")) {
        editor.receive();
    }
}

#[test]
fn a_file_is_formatted_as_the_command_does_it() {
    for (name, text) in
        [("a.lua", "-- é\r\nlocal  a=1\r\nprint(a)\r\n"), ("a.calc", "let  a=1 ;"), ("b.peg", "peg  a:'a';")]
    {
        let mut editor = Editor::with(&[(name, text), ("calc.peg", CALC)]);
        assert_eq!(editor.folder.run(&["fmt", name]).status, Some(0));
        assert_ne!(editor.folder.read(name), text);
        assert_eq!(editor.formatted(name), Some(editor.folder.read(name)));
        editor.edit(name, "((");
        assert_eq!(editor.formatted(name), None);
    }
}
