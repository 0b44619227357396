//! Names across files: where they lead, and that a rename changes all their uses or is refused.

use std::collections::BTreeMap;
use std::path::Path;
use std::process::Command;
use std::{fs, ops};

use felys_editor::{File, Language, Place, Workspace};
use felys_grammar::Grammar;
use felys_tests::corpus;
use felys_tests::files::{read, repository, under};
use pretty_assertions::assert_eq;

use crate::renames::language;

/// Some files, each after a line `== PATH`. One has the cursor, `§`.
struct Files {
    workspace: Workspace,
    cursor: (String, usize),
}

fn split(all: &str) -> impl Iterator<Item = (&str, &str)> {
    all.split("== ").skip(1).map(|file| file.split_once([' ', '\n']).unwrap())
}

impl Files {
    fn new(language: &Language, all: &str) -> Self {
        let cursor = split(all).find_map(|(path, text)| Some((path.to_owned(), text.find('§')?))).unwrap();
        let texts = split(all).map(|(path, text)| (path, text.replace(['§', '‹', '›'], "")));
        let marks_before = split(all).find(|(path, _)| *path == cursor.0).unwrap().1[..cursor.1].matches(['‹', '›']);
        Self { workspace: Workspace::of(language, texts), cursor: (cursor.0, cursor.1 - 3 * marks_before.count()) }
    }

    fn file(&self) -> &File {
        self.workspace.file(&self.cursor.0).unwrap()
    }

    /// The files as they were given, less the cursor, with `‹›` around these places.
    fn marked(&self, all: &str, places: &[Place]) -> String {
        let mark = |(path, _): (&str, &str)| {
            let file = self.workspace.file(path).unwrap();
            let mut text = file.text().to_owned();
            for place in places.iter().rev().filter(|place| place.file == file) {
                text.insert(place.span.end, '›');
                text.insert(place.span.start, '‹');
            }
            format!("== {path} {text}")
        };
        split(all).map(mark).collect()
    }
}

/// Holds the places that `find` gives to those between `‹›`.
fn check(language: &Language, cases: &[&str], find: for<'w> fn(&'w Workspace, &'w File, usize) -> Vec<Place<'w>>) {
    for all in cases {
        let files = Files::new(language, all);
        assert_eq!(files.marked(all, &find(&files.workspace, files.file(), files.cursor.1)), all.replace('§', ""));
    }
}

fn definition<'w>(workspace: &'w Workspace, file: &'w File, offset: usize) -> Vec<Place<'w>> {
    Vec::from_iter(workspace.definition(file, offset))
}

fn rename<'w>(workspace: &'w Workspace, file: &'w File, offset: usize) -> Vec<Place<'w>> {
    workspace.rename(file, offset, "fresh").unwrap_or_else(|refusal| panic!("{}: {refusal}", file.text()))
}

/// Each case has the new name, and a part of the refusal.
fn check_refusals(language: &Language, cases: &[(&str, &str, &str)]) {
    for (all, name, why) in cases {
        let files = Files::new(language, all);
        let refusal = files.workspace.rename(files.file(), files.cursor.1, name).expect_err(all).to_string();
        assert!(refusal.contains(why), "{all}: {refusal}");
    }
}

/// A language with modules, a wildcard and enums.
fn modules() -> Language {
    let grammar = Grammar::new(
        "@(skip) rex SPACE: [ \\n]+ ; @(skip) rex NOTE: '//' [^\\n]* ; rex NAME: [a-zA-Z]+ ;
        peg all: item* ;
        peg item:
            / 'use' path=module '::' '*' ';'  #glob
            / 'use' path=module ';'  #use
            / 'pub'? 'fn' name=NAME '(' parameters=NAME ** ',' ')' '{' expr* '}'  #function
            / 'pub'? 'enum' name=NAME '{' variants=NAME ** ',' '}'  #enum ;
        peg module: NAME ++ '::' ;
        peg expr: owner=expr ('::' / '.') name=NAME #member / expr '(' ')' #call / NAME #variable ;",
    );
    let query = r#"
        (function) @local.scope
        ((function name: (NAME) @local.definition.function @local.outside) (#set! local.hoist))
        (function parameters: (NAME) @local.definition)
        (enum name: (NAME) @local.definition.type) @local.body
        (enum variants: (NAME) @local.definition.constant)
        (variable) @local.reference
        (member owner: (_) @local.owner name: (NAME) @local.member)
        (_ "pub" name: (NAME) @local.export)
        (use path: (module (NAME) @local.definition.module .) @local.import)
        (glob path: (_) @local.import "*" @local.import-all)"#;
    Language::new(&["m"], grammar.unwrap().schema(), query).unwrap()
}

#[test]
fn a_member_is_looked_up_in_what_its_owner_stands_for() {
    let cases = [
        "== a.m use lib::b; fn f() { b::§g() } == lib/b.m pub fn ‹g›() {}",
        "== a.m use b; fn f() { b::§g() } == b.m fn g() {}",
        "== a.m use b; fn f(b) { b::§g() } == b.m pub fn g() {}",
        "== a.m use §b; == b.m ‹›",
        "== x/a.m use b::*; fn f() { §g } == b.m pub fn ‹g›() {}",
        "== a.m enum Colour { ‹Red›, Green } enum Wine { Red } fn f() { Colour.§Red }",
        "== a.m use b; fn f() { b::Colour.§Red } == b.m pub enum Colour { ‹Red› }",
        "== a.m enum Colour { Red } fn f() { §Red }",
    ];
    check(&modules(), &cases, definition);
}

#[test]
fn members_and_exports_are_renamed_in_every_file() {
    let cases = [
        "== a.m use b; fn g() { b::‹g›() g() } == b.m pub fn ‹§g›() { ‹g› } == c.m use b::*; fn f() { ‹g› }",
        "== a.m use b; fn f() { b::Colour.‹§Red› b::Wine.Red } == b.m pub enum Colour { ‹Red› } pub enum Wine { Red }",
        "== a.m use b; fn f() { g().h } == b.m pub fn ‹§h›() {}",
    ];
    check(&modules(), &cases, rename);
    check_refusals(
        &modules(),
        &[
            ("== a.m enum Colour { §Red } fn f(c) { c.Red }", "x", "cannot be followed: see a.m:1"),
            ("== a.m enum Colour { §Red, Green }", "Green", "would clash"),
            ("== a.m use b::*; fn f(x) { g } == b.m pub fn §g() {}", "x", "would clash with another name: see a.m:1"),
            ("== a.m use b::*; fn f() { x } == b.m pub fn §g() {}", "x", "would clash with another name: see a.m:1"),
            ("== a.m use b::*; use c::*; fn f() { g } == b.m pub fn §g() {} == c.m pub fn x() {}", "x", "would clash"),
            ("== a.m use §b; == b.m ", "x", "cannot be renamed"),
            // With no imports and no exports, the files may all share one scope.
            ("== a.m fn §g() {} == b.m fn f() { g }", "x", "cannot be followed: see b.m:1"),
        ],
    );
}

#[test]
fn javascript_names_lead_through_aliases_and_re_exports() {
    let cases = [
        "== a.js import { f as g } from './b.js'; §g == b.js export function ‹f›() {}",
        "== a.js import { §h } from './c' == c/index.js export { f as h } from '../b' == b.js export const [‹f›] = 1",
        "== a.js import * as m from './c.js'; m.§f == c.js export * from './b.js' == b.js let ‹x›; export { x as f }",
        "== a.js import { m } from './c.js'; m.§f == c.js export * as m from './b.js' == b.js export class ‹f› {}",
        "== a.js import §d from './b.js' == b.js export default function ‹f›() {}",
        "== a.js import §d from './b.js' == b.js export ‹default› 1",
        "== a.js import { 'x y' as §d } from './b.js' == b.js let ‹f›; export { f as 'x y' }",
        "== a.js import './§b.js' == b.js ‹›",
        "== a.js import { §f } from 'b' == b.js export let f",
        "== a.js import { §f } from './b.js' == b.js export function g() { let f }",
        "== a.js export { §f } from './b.js' == b.js export { f } from './a.js'",
        "== a.js import { §f } from './b.js' == b.js export * from './c.js' == c.js export * from './b.js'",
    ];
    check(&language("javascript"), &cases, definition);
    let all = "== a.js import { ‹f› as ‹g› } from './c.js'; ‹g›(); let f == b.js export function ‹§f›() {} \
        == c.js export * from './b.js' == d.js import * as m from './c.js'; m.‹f›; other.f";
    check(&language("javascript"), &[all], Workspace::references);
}

#[test]
fn a_javascript_rename_stops_at_an_alias() {
    let cases = [
        "== a.js import { ‹f› as g, ‹f› } from './c.js'; g(‹f›) == b.js export function ‹§f›() {} \
         == c.js export { ‹f›, ‹f› as h } from './b.js' == d.js import { h } from './c.js'",
        "== a.js import { f as ‹g› } from './b.js'; ‹§g›() == b.js export function f() {}",
        "== a.js import * as m from './b.js'; m.‹§h›; n.h == b.js let f; export { f as ‹h› }",
        "== a.js import f from './b.js' == b.js export default function ‹§f›() {}",
        "== a.js import { ‹f› } from './b.js'; export { ‹f› } == b.js export let ‹§f› == c.js import { ‹f› } from './a'",
        "== a.js let f = ( == b.js let ‹§f›; export let g",
    ];
    check(&language("javascript"), &cases, rename);
}

#[test]
fn a_javascript_rename_is_refused_where_a_use_may_be_out_of_sight() {
    let unseen = "cannot be followed: see a.js:1";
    let cases = [
        ("import * as m from './b.js'; m[key]", "x", unseen),
        ("import * as m from './c.js'; use(m) == c.js export * as b from './b.js'", "x", unseen),
        ("import('./b.js').then(use)", "x", unseen),
        ("const { f: g } = await import(path)", "x", unseen),
        ("const b = require('./b')", "x", unseen),
        ("import { f } from '@/b'", "x", unseen),
        ("import * as m from '@/b'; m.f", "x", unseen),
        ("import { f } from './b.js'; use({ f })", "x", unseen),
        ("import { f } from './b.js'; f(", "x", "a.js has a syntax error"),
        ("import { f } from './b.js'; let x", "x", "would clash with another name: see a.js:1"),
        ("import { f } from './b.js'; (x) => f", "x", "would clash with another name: see a.js:1"),
        ("import { f } from './c.js' == c.js export * from './b.js'; export let x", "x", "would clash"),
        ("export { f } from './b.js'; let y; export { y as x }", "x", "would clash"),
        ("", "class", "cannot stand"),
    ];
    for (importer, name, why) in cases {
        let all = format!("== a.js {importer} == b.js export function §f() {{}}");
        check_refusals(&language("javascript"), &[(&all, name, why)]);
    }
    check_refusals(&language("javascript"), &[("== a.js import { §f } from 'b'", "x", "cannot be followed")]);
}

#[test]
fn python_names_lead_through_packages() {
    let cases = [
        "== a.py from m import §f\n== m.py def ‹f›(): pass\n",
        "== p/q/a.py from ..m import f as g\n§g\n== p/m.py ‹f› = 1\n",
        "== a.py import p.m\np.m.§f\n== p/__init__.py == p/m.py ‹f› = 1\n",
        "== a.py from p import m\nm.§f\n== p/__init__.py from . import m\n== p/m.py ‹f› = 1\n",
        "== a.py import p as q\nq.§f\n== p/__init__.py from .m import *\n== p/m.py ‹f› = 1\n",
        "== a.py from m import Colour\nColour.§RED\n== m.py class Colour:\n  ‹RED› = 1\n",
        "== tests/a.py from p import §f\n== src/p/__init__.py ‹f› = 1\n",
        // Inside a package, a neighbour does not hide the standard library.
        "== p/a.py from queue import §Queue\n== p/__init__.py == p/queue.py Queue = 1\n",
    ];
    check(&language("python"), &cases, definition);
}

#[test]
fn a_python_rename_reaches_imports_attributes_and_the_list_of_exports() {
    let cases = [
        "== a.py from m import ‹f›, ‹f› as g\n‹f›(g)\n== b.py import m, a\nm.‹f›, a.‹f›, x.f, 'f'\n\
         == m.py __all__ = ['‹f›']\ndef ‹§f›(): pass\n",
        "== a.py import p.m\np.m.‹f›\n== p/__init__.py __all__ = ['m']\n== p/m.py ‹§f› = 1\n",
        "== a.py from os.path import join\n== m.py def ‹§join›(): pass\n",
        "== a.py from m import *\ng()\n== m.py ‹§f› = g = 1\n",
    ];
    check(&language("python"), &cases, rename);
    for early in ["§dict = dict", "old = open\ndef §open(): pass", "class §int(int): pass"] {
        check_refusals(&language("python"), &[(&format!("== a.py {early}\n"), "y", "cannot be renamed")]);
    }
    let unseen = "cannot be followed: see a.py:";
    for (importer, subject) in [
        ("from m import *\nf()", "§f(x)"),
        ("from m import *\nf = wrap(f)", "§f(x)"),
        ("import m\ngetattr(m, name)", "§f(x)"),
        ("import m\nprint(f'{m.f}')", "§f(x)"),
        ("patch('m.f')", "§f(x)"),
        ("from m import f\nfrom _fast import *", "§f(x)"),
        ("from m import f\n__all__.extend(['f'])", "§f(x)"),
        ("def __getattr__(name):\n  if name in ['f']: pass", "§f(x)"),
        ("from m import f\n__all__ = other + ['f'] + more", "§f(x)"),
        ("try:\n  from m import f\nexcept ImportError:\n  f = None", "§f(x)"),
        ("try:\n  import fast as m\nexcept ImportError:\n  import m\nm.f", "§f(x)"),
        ("from m import f\nf(x=1)", "f(§x)"),
    ] {
        let all = format!("== a.py {importer}\n== m.py def {subject}: pass\n");
        check_refusals(&language("python"), &[(&all, "y", unseen)]);
    }
}

#[test]
fn a_lua_global_that_another_file_has_is_not_renamed() {
    check(&language("lua"), &["== a.lua ‹§g› = 1 print(‹g›) == b.lua local g = 2"], rename);
    for other in ["print(g)", "g = 2"] {
        check_refusals(&language("lua"), &[(&format!("== a.lua §g = 1 == b.lua {other}"), "x", "see b.lua:1")]);
    }
}

#[test]
fn one_file_alone_does_not_rename_what_it_exports() {
    let bundled = felys_grammar::Bundled::named("javascript").unwrap();
    let language = felys_grammar::editor::Language::new(bundled.grammar()).with_query(bundled.query).unwrap();
    let file = language.analyse("export function f(a) {}");
    assert_eq!(file.rename(16, "g").unwrap_err().to_string(), "`f` is exported, so other files may use it");
    assert_eq!(file.rename(18, "b").unwrap().len(), 1);
}

#[test]
fn completion_offers_exports_and_members() {
    let library = "== b.js export let one, two; let hidden; export * from './c.js' == c.js export let three";
    for (language, all, offers) in [
        (language("javascript"), &*format!("== a.js import * as m from './b.js'; m.§ {library}"), "one three two"),
        (language("javascript"), &format!("== a.js import {{ one, t§ }} from './b.js' {library}"), "one three two"),
        (language("javascript"), &format!("== a.js let a; a.§ {library}"), ""),
        (language("python"), "== a.py from m import §\n== m.py def f(x): pass\n", "f"),
        (modules(), "== a.m use b; fn f() { b::Colour.§ } == b.m pub enum Colour { Red, Green }", "Green Red"),
        (modules(), "== a.m use b::*; fn f() { § } == b.m pub fn g() {} fn h() {}", "f g"),
    ] {
        let files = Files::new(&language, all);
        let items = files.workspace.completions(files.file(), files.cursor.1).items;
        assert_eq!(Vec::from_iter(items.into_iter().map(|item| item.text)).join(" "), offers, "{all}");
    }
}

#[test]
fn a_declaration_comes_with_its_comment() {
    let library = "== b.js // Far.\n\n/**\n * Adds.\n *   More.\n */\nexport function add(a,\n  b) {\n}";
    for (language, all, code, doc) in [
        (
            "javascript",
            &*format!("== a.js import {{ §add }} from './b' {library}"),
            "export function add(a,\n  b)",
            "Adds.\n  More.",
        ),
        ("javascript", "== a.js // One.\n// Two.\nfunction f(a) { §f }", "function f(a) { f }", "One.\nTwo."),
        ("javascript", "== a.js // Of f.\nfunction f(a) { §a }", "function f(a) { a }", ""),
        ("python", "== a.py def §f():\n  '''Does it.\n\n  Well.\n  '''\n", "def f():", "Does it.\n\nWell."),
        ("python", "== a.py x = 1  # Of x.\n# Of y.\n§y = 2\n", "y = 2", "Of y."),
    ] {
        let files = Files::new(&self::language(language), all);
        let (_, found) = files.workspace.declaration(files.file(), files.cursor.1).unwrap();
        assert_eq!((&*found.code, &*found.doc), (code, doc));
    }
}

#[test]
fn every_line_of_a_doc_comment_is_shown_without_its_marks() {
    let rules =
        r"@(skip) rex S: [ \n]+ ; rex DOC: '--|' .* ; rex N: [a-z]+ ; peg all: (DOC / def)* ; peg def: 'def' N ;";
    let query = "(def (N) @local.definition) ((DOC)* @doc . (def (N) @name) @definition.function)";
    let language = Language::new(&["m"], Grammar::new(rules).unwrap().schema(), query).unwrap();
    let files = Files::new(&language, "== a.m --| One.\n--| Two.\ndef §a");
    assert_eq!(files.workspace.declaration(files.file(), files.cursor.1).unwrap().1.doc, "One.\nTwo.");
}

#[test]
fn a_long_row_of_re_exports_is_given_up() {
    let link = |index: usize| (format!("{index}.js"), format!("export {{ f }} from './{}.js'", index + 1));
    for (length, is_found) in [(50, true), (1000, false)] {
        let files = (0..length).map(link).chain([(format!("{length}.js"), "export let f".to_owned())]);
        let workspace = Workspace::of(&language("javascript"), files);
        assert_eq!(workspace.definition(workspace.file("0.js").unwrap(), 9).is_some(), is_found);
        assert_eq!(workspace.rename(workspace.file(format!("{length}.js")).unwrap(), 11, "g").is_ok(), is_found);
    }
}

#[test]
fn files_that_cannot_be_searched_stop_a_rename() {
    let (folder, javascript) = (tempfile::tempdir().unwrap(), language("javascript"));
    let write = |path: &str, bytes: &[u8]| {
        fs::create_dir_all(folder.path().join(path).parent().unwrap()).unwrap();
        fs::write(folder.path().join(path), bytes).unwrap();
    };
    let rename = |path: &str| {
        let workspace = Workspace::in_folder(&javascript, folder.path());
        let places = workspace.rename(workspace.file(folder.path().join(path)).unwrap(), 11, "g");
        places.map(|places| places.len()).map_err(|refusal| refusal.to_string())
    };
    for path in ["a.js", "node_modules/a.js", "built/a.js"] {
        write(path, b"export let f");
    }
    write(".gitignore", b"built");
    write(".config/b.js", b"\xef\xbb\xbfimport { f } from '../a.js'");
    write("latin.js", b"// \xe9");
    assert_eq!(rename("a.js"), Ok(2));
    assert!(["node_modules/a.js", "built/a.js"].iter().all(|path| rename(path).unwrap_err().contains("not a part of")));
    write("wide.js", &Vec::from_iter("import { f } from './a'".encode_utf16().flat_map(u16::to_le_bytes)));
    assert!(rename("a.js").unwrap_err().contains("wide.js is too large to parse, or cannot be read"));
}

/// Copies a package, renames every `step`th name that it defines at the top of a file, and asks a judge how each name
/// is bound before and after. Returns how many were renamed, how many of those in several files, and how many refused.
fn rename_all(name: &str, source: &Path, step: usize, judge: impl Fn(&Path) -> Command) -> [usize; 3] {
    let (language, copy) = (language(name), tempfile::tempdir().unwrap());
    let folder = copy.path().canonicalize().unwrap();
    for path in under(source, &language.extensions()[0]) {
        let target = folder.join(path.strip_prefix(source.parent().unwrap()).unwrap());
        fs::create_dir_all(target.parent().unwrap()).unwrap();
        fs::copy(path, target).unwrap();
    }
    let ask = || {
        let output = judge(&folder).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let (before, workspace) = (ask(), Workspace::in_folder(&language, &folder));
    let tops = workspace.files().flat_map(|file| file.outline().iter().map(move |heading| (file, heading)));
    let (mut edits, mut counts) = (BTreeMap::<&Path, BTreeMap<usize, ops::Range<usize>>>::new(), [0; 3]);
    for (file, heading) in tops.filter(|(_, heading)| heading.depth == 0).step_by(step) {
        match workspace.rename(file, heading.name.start, &format!("{}_renamed", &file.text()[heading.name.clone()])) {
            Ok(places) => {
                counts[0] += 1;
                counts[1] += usize::from(places.iter().any(|place| place.file != file));
                for Place { file, span, .. } in places {
                    edits.entry(file.path()).or_default().insert(span.start, span);
                }
            }
            Err(_) => counts[2] += 1,
        }
    }
    for (path, spans) in edits {
        let mut text = read(path);
        spans.values().rev().for_each(|span| text.insert_str(span.end, "_renamed"));
        fs::write(path, text).unwrap();
    }
    let after = ask();
    assert!(before.lines().count() > 100 && before.lines().count() == after.lines().count());
    assert_eq!(Vec::from_iter(before.lines().zip(after.lines()).filter(|(old, new)| old != new).take(9)), []);
    println!(
        "{}: {} renamed, {} of them in several files, and {} refused",
        source.display(),
        counts[0],
        counts[1],
        counts[2]
    );
    counts
}

#[test]
#[ignore = "needs Node and FELYS_JS_PACKAGES"]
fn renamed_javascript_packages_bind_as_before() {
    for (package, least_shared) in [("three/src", 30), ("svelte/src", 10)] {
        let judge = |folder: &Path| {
            let mut node = Command::new("node");
            node.env("NODE_PATH", corpus::node_modules()).arg(repository("tests/javascript/modules.cjs")).arg(folder);
            node
        };
        assert!(rename_all("javascript", &corpus::node_modules().join(package), 16, judge)[1] >= least_shared);
    }
}

#[test]
#[ignore = "needs Python 3.11"]
fn renamed_python_packages_bind_as_before() {
    let (library, mut shared) = (corpus::ask_python("library", []).remove(0), 0);
    for package in ["email", "http", "multiprocessing", "unittest", "xml"] {
        let judge = |folder: &Path| {
            let mut python = Command::new("python3");
            python.args(["-I", "-S", "-B"]).arg(repository("tests/scripts/python_modules.py")).arg(folder);
            python
        };
        shared += rename_all("python", &Path::new(&library).join(package), 1, judge)[1];
    }
    assert!(shared > 100);
}
