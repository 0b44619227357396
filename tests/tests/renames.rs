//! The bundled queries: with every name renamed, a program must compile to the same code.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use felys_editor::{Language, Workspace};
use felys_grammar::{Bundled, Token};
use felys_tests::corpus;
use pretty_assertions::assert_eq;

pub fn language(name: &str) -> Language {
    static LOADED: [OnceLock<Language>; Bundled::ALL.len()] = [const { OnceLock::new() }; _];
    let (bundled, loaded) = Bundled::ALL.iter().zip(&LOADED).find(|(bundled, _)| bundled.name == name).unwrap();
    let load = || Language::new(bundled.extensions, bundled.grammar().schema(), bundled.query);
    loaded.get_or_init(|| load().unwrap_or_else(|errors| panic!("{}", errors.named(name)))).clone()
}

/// The text with a number of its own after each name that can be renamed and is wanted, and how many there are.
fn numbered(language: &Language, text: &str, wanted: impl Fn(Token<'_>) -> bool) -> (String, usize) {
    let workspace = Workspace::of(language, [("alone", text)]);
    let file = workspace.file("alone").unwrap();
    let (mut numbers, mut count) = (BTreeMap::new(), 0);
    for span in file.tree().tokens().iter().map(|token| token.span()) {
        if numbers.contains_key(&span.end) || workspace.renamable(file, span.start) != Ok(span.clone()) {
            continue;
        }
        let all = file.analysis().occurrences(span.start);
        let is_wanted = all.iter().all(|it| !it.is_definition || wanted(file.tree().token_at(it.span.start).unwrap()));
        count += usize::from(is_wanted);
        numbers.extend(all.iter().map(|it| (it.span.end, is_wanted.then_some(count))));
    }
    let (mut renamed, mut copied) = (String::new(), 0);
    for (end, number) in numbers.into_iter().filter_map(|(end, number)| Some((end, number?))) {
        renamed += &format!("{}_{number}", &text[copied..end]);
        copied = end;
    }
    (renamed + &text[copied..], count)
}

#[test]
fn every_bundled_query_loads() {
    for bundled in Bundled::ALL {
        assert_eq!(numbered(&language(bundled.name), "", |_| true).1, 0);
    }
}

#[test]
fn names_are_bound_as_each_language_says() {
    let number = regex::Regex::new(r"_\d+").unwrap();
    for (name, expected) in [
        ("fy", "fn f_1(a_2) { (b_3, c_4) = a_2; for b_5 in b_3 { c_4 += b_5.c; } g_6(std::b) } fn g_6() {}"),
        ("javascript", "f_1(b_2); function f_1(a_3, [c_4 = a_3]) { { var d_5; let a_6 } return d_5.a + b_2 } let b_2"),
        ("javascript", "import { a, b as c_1 } from 'm'; let d, { e, f: g_2 } = { d }; l_3: for (l of g_2) break l_3"),
        ("javascript", "let k_1; class A_2 { [k_1](k_3) { return `${k_3} k`, /k/, A_2 } } export { k_1 as k_4 }"),
        ("lua", "local a_1 = a local a_2, b_3 = a_1, b repeat local c_4 until c_4 goto a_5 ::a_5:: print(c, a_2.a)"),
        ("lua", "for i_1 = i, 2 do g_2 = i_1 end local function f_3(f_4) return f_4 end function g_2() f_3() end"),
        ("python", "def f_1(a_2=a):\n  print(b_3)\n  (b_3, *c_4), d.e = [a_5 for a_5 in a_2 if (w_6 := a_5)], w_6"),
        ("python", "def f_1():\n  global g_2\n  g_2 = n_3 = 1\n  def h_4():\n    nonlocal n_3\n    n_3 = g_2"),
        ("python", "def g_1(a, b_2): exec(f'{a}')"),
        ("python", "__all__ = a_1 = 1\nmatch a_1:\n  case [*_]: __b = 2"),
        ("python", "import os\nx_1 = y = z = 1\nclass C_2:\n  x = 2; z = z\n  def m(s_3, k): x_1, f'{y}', s_3.m(k=k)"),
    ] {
        let plain = number.replace_all(expected, "");
        assert_eq!(numbered(&language(name), &plain, |_| true).0, expected);
    }
}

#[test]
#[ignore = "needs `luac5.4` and the corpus"]
fn renamed_lua_compiles_to_the_same_bytes() {
    let (lua, mut total) = (language("lua"), 0);
    for file in corpus::lua() {
        // The names of globals are in the compiled code.
        let (renamed, count) =
            numbered(&lua, &file.text, |it| !matches!(it.parent().kind(), "variable" | "function_name"));
        assert!(corpus::lua_code(&file.text) == corpus::lua_code(&renamed), "{}", file.path.display());
        total += count;
    }
    println!("{total} Lua names renamed");
    assert!(total > 5000);
}

#[test]
#[ignore = "needs Node and FELYS_JS_PACKAGES"]
fn renamed_javascript_binds_its_names_as_before() {
    let javascript = language("javascript");
    let files: Vec<_> = corpus::javascript().into_iter().filter(|file| file.text.len() < 200_000).step_by(3).collect();
    let renamed: Vec<_> = files.iter().map(|file| numbered(&javascript, &file.text, |_| true)).collect();
    let before = corpus::ask_acorn("bindings", files.iter().map(|file| &*file.text));
    let after = corpus::ask_acorn("bindings", renamed.iter().map(|(text, _)| &**text));
    assert!(before.len() == files.len() && after.len() == files.len() && !before.contains(&String::new()));
    let changed = (0..files.len()).filter(|&index| before[index] != after[index]);
    assert_eq!(changed.map(|index| files[index].path.display().to_string()).collect::<Vec<_>>(), [""; 0]);
    let total: usize = renamed.iter().map(|(_, count)| count).sum();
    println!("{total} JavaScript names renamed in {} files", files.len());
    assert!(total > 20_000);
}

#[test]
#[ignore = "needs Python 3.11"]
fn renamed_python_compiles_to_the_same_instructions() {
    let python = language("python");
    let files: Vec<_> = corpus::python().into_iter().step_by(4).collect();
    let renamed: Vec<_> = files.iter().map(|file| numbered(&python, &file.text, |_| true)).collect();
    let pairs: Vec<_> = files.iter().zip(&renamed).map(|(file, (text, _))| format!("{}\0{text}", file.text)).collect();
    let answers = corpus::ask_python("renames", pairs.iter().map(String::as_str));
    assert_eq!(answers.len(), files.len());
    let faults = files.iter().zip(answers).filter(|(_, fault)| !fault.is_empty());
    assert_eq!(faults.map(|(file, fault)| format!("{}: {fault}", file.path.display())).collect::<Vec<_>>(), [""; 0]);
    let total: usize = renamed.iter().map(|(_, count)| count).sum();
    println!("{total} Python names renamed in {} files", files.len());
    assert!(total > 20_000);
}
