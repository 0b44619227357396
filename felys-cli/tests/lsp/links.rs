//! Files that are reached through symbolic links.

use std::os::unix::fs::symlink;

use pretty_assertions::assert_eq;

use super::editor::Editor;

const MAIN: &str = "import \"words.peg\";\npeg all: WORD item ;\npeg item: WORD ;";
const WORDS: &str = "rex WORD: [a-z]+ ;";

/// `link` leads to the folder `real`.
fn linked() -> Editor {
    let mut editor = Editor::with(&[("other.peg", ""), ("real/main.peg", MAIN), ("real/words.peg", WORDS)]);
    symlink("real", editor.folder.path("link")).unwrap();
    editor.close("other.peg");
    editor
}

#[test]
fn edits_fit_the_buffer_that_asked_when_a_file_is_open_twice() {
    let longer = format!("// One more line.\n{MAIN}");
    for (short, long) in [("real/main.peg", "link/main.peg"), ("link/main.peg", "real/main.peg")] {
        let mut editor = linked();
        editor.open(short, MAIN);
        editor.open(long, MAIN);
        editor.edit(long, &longer);
        for (name, text, line) in [(short, MAIN, 2), (long, &longer, 3), (short, MAIN, 2)] {
            assert_eq!(editor.rename(name, "§item", "x").unwrap(), [text.replace("item", "x")]);
            assert_eq!(editor.places("definition", name, "§item"), [format!("{name} {line}:4-8")]);
        }
    }
}

#[test]
fn each_buffer_of_a_file_has_the_diagnostics_of_its_own_text() {
    let mut editor = linked();
    editor.open("real/words.peg", WORDS);
    editor.open("link/words.peg", WORDS);
    editor.edit("real/words.peg", "\nrex WORD: A ;");
    editor.edit("link/words.peg", "\n\nrex WORD: B ;");
    assert_eq!(editor.problems("real/words.peg"), ["undefined-name 1:10-11"]);
    assert_eq!(editor.problems("link/words.peg"), ["undefined-name 2:10-11"]);
}

#[test]
fn a_file_that_is_not_open_is_spelled_like_its_neighbour() {
    let mut editor = linked();
    editor.open("link/main.peg", MAIN);
    assert_eq!(editor.places("definition", "link/main.peg", "§WORD"), ["link/words.peg 0:4-8"]);
}

#[test]
fn imports_lie_beside_a_link_as_they_do_for_the_command() {
    let mut editor = linked();
    editor.folder.write("beside/words.peg", "\nrex WORD: [0-9]+ ;");
    symlink("../real/main.peg", editor.folder.path("beside/main.peg")).unwrap();
    editor.open("beside/main.peg", MAIN);
    assert_eq!(editor.places("definition", "beside/main.peg", "§WORD"), ["beside/words.peg 1:4-8"]);

    std::fs::remove_file(editor.folder.path("beside/words.peg")).unwrap();
    assert_eq!(editor.folder.run(&["check", "beside/main.peg"]).status, Some(1));
    assert_eq!(editor.problems("beside/main.peg"), ["unreadable-import 0:7-18"]);
    editor.open("real/main.peg", MAIN);
    assert_eq!(editor.problems("real/main.peg"), [""; 0]);
}
