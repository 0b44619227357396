//! Diagnostics, hover, completion and looks in a grammar.

use pretty_assertions::assert_eq;

use super::CALC;
use super::editor::{Editor, range};

#[test]
fn diagnostics_follow_edits_and_leave_with_the_file() {
    let mut editor = Editor::with(&[("a.peg", "rex NAME: [a-z]+ ;\npeg a: NAME NAEM ;")]);
    assert_eq!(editor.problems("a.peg"), ["undefined-name 1:12-16"]);
    assert!(editor.diagnostics("a.peg")[0]["message"].as_str().unwrap().ends_with("help: did you mean `NAME`?"));
    editor.edit("a.peg", "peg a: 'x' ;");
    assert_eq!(editor.problems("a.peg"), [""; 0]);
    editor.edit("a.peg", "peg a: 'x' ;\npeg a: 'y' ;");
    assert_eq!(range(&editor.diagnostics("a.peg")[0]["relatedInformation"][0]["location"]["range"]), "0:4-5");
    editor.close("a.peg");
    assert_eq!(editor.problems("a.peg"), [""; 0]);
}

#[test]
fn an_imported_file_is_checked_as_a_part_of_its_importers() {
    let part = "peg pair: item item ;\npeg other: 'o' ;";
    let mut editor = Editor::with(&[
        ("lib/part.peg", part),
        ("one/main.peg", "import \"../lib/part.peg\"; @(start) peg all: pair ; peg item: 'i' ;"),
        ("two/main.peg", "import \"../lib/part.peg\"; @(start) peg all: pair other ; peg item: 'j' ;"),
    ]);
    assert_eq!(editor.problems("lib/part.peg"), [""; 0]);
    editor.edit("lib/part.peg", "peg pair: item iten ;\npeg other: 'o' ;");
    assert_eq!(editor.problems("lib/part.peg"), ["undefined-name 0:15-19"]);
}

#[test]
fn a_warning_shows_in_an_imported_file_only_if_every_importer_gives_it() {
    let part = "rex WORD: 'a' | 'b' ;";
    let shadowing = "import \"part.peg\"; peg all: WORD 'a' 'b' ;";
    let mut editor = Editor::with(&[("part.peg", part), ("one.peg", shadowing)]);
    assert_eq!(editor.problems("part.peg"), ["shadowed-lexeme 0:4-8"]);
    assert_eq!(editor.diagnostics("part.peg")[0]["severity"], 2);
    editor.open("two.peg", "import \"part.peg\"; peg all: WORD ;");
    assert_eq!(editor.problems("part.peg"), [""; 0]);
}

#[test]
fn an_import_that_leads_to_an_error_is_marked() {
    let main = "import \"b.peg\";\npeg a: B ;";
    let mut editor =
        Editor::with(&[("a.peg", main), ("b.peg", "import \"c.peg\"; import \"a.peg\";"), ("c.peg", "\nrex B: C ;")]);
    assert_eq!(editor.problems("a.peg"), ["broken-import 0:7-14"]);
    assert_eq!(editor.diagnostics("a.peg")[0]["message"], "this import has errors: c.peg:2: `C` is not declared");
    editor.open("c.peg", "rex B: 'b' ;");
    assert_eq!(editor.problems("a.peg"), [""; 0]);
    editor.close("c.peg");
    assert_eq!(editor.problems("a.peg"), ["broken-import 0:7-14"]);
}

#[test]
fn a_missing_import_is_picked_up_when_it_appears() {
    let mut editor = Editor::with(&[("a.peg", "import \"b.peg\"; peg a: B ;")]);
    assert_eq!(editor.problems("a.peg"), ["unreadable-import 0:7-14"]);
    editor.folder.write("b.peg", "rex B: 'b' ;");
    assert_eq!(editor.problems("a.peg"), [""; 0]);
}

#[test]
fn a_fy_file_may_be_a_grammar() {
    let mut editor = Editor::with(&[("a.fy", "peg a: b ;")]);
    assert_eq!(editor.problems("a.fy"), ["undefined-name 0:7-8"]);
    editor.edit("a.fy", "peg = 1;");
    assert_eq!(editor.problems("a.fy"), [""; 0]);
}

#[test]
fn hover_shows_declarations_and_explains_attributes() {
    let mut editor = Editor::with(&[("calc.peg", &format!("{CALC}rex FENCE: '```' ;"))]);
    let mut hover =
        |excerpt: &str| editor.ask("hover", "calc.peg", excerpt)["contents"]["value"].as_str().unwrap_or("").to_owned();
    assert_eq!(hover("DIG§IT+"), "```peg\nrex DIGIT: [0-9] ;\n```\n\nA fragment: it makes no token.");
    assert!(hover("statement§*").ends_with("#eval\n    ;\n```\n\nOne step."));
    assert_eq!(hover("§FENCE"), "````peg\nrex FENCE: '```' ;\n````");
    assert_eq!(hover("§shortest"), "It ends at its own first match.");
    assert_eq!(hover("§ANY"), "Any character, a line break too.");
    assert_eq!(hover("#§let"), "A kind of node, made by `statement`.");
    assert_eq!(hover("'l§et'"), "");
}

#[test]
fn completion_offers_what_fits_the_place() {
    let mut editor = Editor::with(&[("a.peg", ""), ("b.peg", "@(mode(inner)) rex B: [;'] ; peg b: B lost #tag ;")]);
    for (text, offers) in [
        ("§", "import peg rex"),
        ("pe§", "import peg rex"),
        ("peg §", "lost"),
        ("peg a<item>: (§", "ALIGNED B EOF a b item no yes"),
        ("peg a: 'x' §\npeg c: 'y' ;", "ALIGNED B EOF a b c no yes"),
        ("peg a: 'x' #§", "tag"),
        ("rex A: [;'] '//' §", "A ANY B"),
        ("@(push(§)) rex A: 'a' ;", "inner main"),
        ("@(skip, mode(main, in§", "inner main"),
        ("peg a: 'x§' ;", ""),
        ("peg a: 'x' ; // see §", ""),
        ("rex A: [a §] ;", ""),
        ("peg a: 'x' { f(§) } ;", ""),
    ] {
        assert_eq!(editor.complete("a.peg", &format!("import \"b.peg\";\n{text}")), offers, "{text}");
    }
    assert!(editor.complete("a.peg", "@(allow(unused-§").contains("unused-mode unused-rule"));
}

#[test]
fn completion_offers_the_attributes_that_the_checker_knows() {
    let mut editor = Editor::with(&[("a.peg", "")]);
    for text in ["@(§zzzzzzzz) rex A: 'a' ;", "@(§zzzzzzzz) peg a: 'a' ;", "peg a: / @(§zzzzzzzz) 'a' ;"] {
        let offered = editor.complete("a.peg", text);
        let diagnostics = editor.diagnostics("a.peg");
        let listed = diagnostics.iter().find_map(|found| found["message"].as_str()?.rsplit_once(" are ")).unwrap().1;
        let mut known: Vec<_> = listed.split(", ").collect();
        known.sort();
        assert_eq!(offered, known.join(" "));
    }
}

#[test]
fn a_grammar_has_colours_folds_and_an_outline() {
    let mut editor = Editor::with(&[("calc.peg", CALC)]);
    assert_eq!(editor.folds("calc.peg"), "8-13");
    let outline = editor.ask("documentSymbol", "calc.peg", "§");
    assert_eq!([&outline[7]["name"], &outline[7]["children"][1]["name"]], ["statement", "if"]);
    editor.edit("calc.peg", "@(skip) rex A: [a/]+ ; // note\npeg a<p>: f=[A 'x'] p #l { peg } ;");
    assert_eq!(
        editor.colours("calc.peg"),
        "skip:macro rex:keyword A:type [a/]:regexp +:operator // note:comment \
         peg:keyword a:function p:parameter f:property A:type 'x':string p:parameter l:enumMember"
    );
}

#[test]
fn a_predeclared_name_has_a_meaning_until_the_grammar_declares_its_own() {
    let mut editor = Editor::with(&[("a.peg", "peg a: b<yes> no ; peg b<x>: x 'b' ; peg no: 'n' ;")]);
    assert!(editor.ask("hover", "a.peg", "§yes")["contents"]["value"].as_str().unwrap().starts_with("Always matches"));
    assert!(editor.rename("a.peg", "§yes", "c").is_err() && editor.rename("a.peg", "§b<", "yes").is_err());
    assert!(editor.rename("a.peg", "§no", "c").is_ok());
}
