//! Fixes are the ones that a person would make, for each kind of mistake, and applying one removes its error.

use felys_grammar::{Bundled, Diagnostic, Grammar, apply_fixes};
use felys_peg::Lines;
use felys_tests::{assert_sound, files, mutate};
use pretty_assertions::assert_eq;

const WORDS: &str = "@(skip) rex SPACE: [ \\n]+ ; rex NAME: [a-z]+ ;";

/// A bundled grammar without the alternatives that name known mistakes, or the grammar with this text.
fn grammar(language: &str) -> Grammar {
    Bundled::named(language).map_or_else(|| Grammar::new(language).unwrap(), felys_tests::without_known_mistakes)
}

fn errors(grammar: &Grammar, text: &str) -> Vec<Diagnostic> {
    let tree = grammar.parse(text);
    assert_sound(&tree);
    tree.diagnostics().to_vec()
}

fn only(language: &str, text: &str) -> Diagnostic {
    let mut all = errors(&grammar(language), text);
    assert_eq!(all.len(), 1, "{all:#?}");
    all.remove(0)
}

/// Each broken text has one error, whose fix gives the text beside it.
fn assert_fixes(language: &str, pairs: &[(&str, &str)]) {
    let grammar = grammar(language);
    let outcome = |&(broken, _): &(&str, &str)| {
        let errors = errors(&grammar, broken);
        (errors.len(), apply_fixes(broken, &errors))
    };
    let right: Vec<_> = pairs.iter().map(|&(_, right)| (1, right.to_owned())).collect();
    assert_eq!(pairs.iter().map(outcome).collect::<Vec<_>>(), right);
}

fn notes(language: &str, text: &str) -> Vec<String> {
    let lines = Lines::new(text);
    only(language, text)
        .notes
        .iter()
        .map(|note| format!("{} {}", lines.locate(note.span.start), note.message))
        .collect()
}

#[test]
fn the_indentation_shows_where_a_closer_is_missing() {
    let lua = "function f()\n  if a then\n    g()\n  h()\nend\nk()";
    assert_fixes(
        "lua",
        &[
            (lua, "function f()\n  if a then\n    g()\n  end\n  h()\nend\nk()"),
            ("do\n\tdo\n\t\tf() -- why\n", "do\n\tdo\n\t\tf() -- why\n\tend\nend\n"),
            ("do\n  do\n    f()\n  end\n  end\nend\n", "do\n  do\n    f()\n  end\nend\n"),
        ],
    );
    assert_eq!(notes("lua", lua), ["2:3 this `if` is still open", "3:8 `end` is missing after this line"]);
    let json = "{\n  \"a\": {\n    \"x\": 1,\n  \"b\": 2\n}";
    assert_fixes("json", &[(json, "{\n  \"a\": {\n    \"x\": 1\n  },\n  \"b\": 2\n}")]);
    assert_eq!(notes("json", json)[0], "2:8 this `{` is still open");
    let foreign =
        format!("{WORDS} peg all: item* ; peg item: 'wenn' NAME item* ('sonst' item*)? 'fertig' / NAME '!' ;");
    assert_fixes(
        &foreign,
        &[(
            "wenn a\n  wenn b\n    c!\n  sonst\n    d!\n  e!\nfertig\n",
            "wenn a\n  wenn b\n    c!\n  sonst\n    d!\n  fertig\n  e!\nfertig\n",
        )],
    );
}

#[test]
fn the_likeliest_repair_wins() {
    assert_fixes(
        "python",
        &[
            ("if x = 3:\n    pass", "if x == 3:\n    pass"),
            ("m = f(b).split()\nn = f(a)split()", "m = f(b).split()\nn = f(a).split()"),
            ("[[0], for x in y]", "[[0] for x in y]"),
            ("if a:\n    x\nelse if b:\n    y", "if a:\n    x\nelif b:\n    y"),
            ("if a:\n    x\nelse b:\n    y", "if a:\n    x\nelif b:\n    y"),
            ("x = f(a))", "x = f(a)"),
            ("x = [1 2 3 4 5 6]", "x = [1, 2, 3, 4, 5, 6]"),
            ("x = {'a' = 1}", "x = {'a': 1}"),
            ("retirn self.title", "return self.title"),
            ("word_list = []\nprint(word list)", "word_list = []\nprint(word_list)"),
        ],
    );
}

#[test]
fn the_rest_of_the_file_settles_a_doubt() {
    let with = |sign: &str, last: &str| {
        format!("f(self{sign}a(1))\ng(self{sign}b(2))\n").repeat(3) + &format!("h(self{last}c(3))\n")
    };
    assert_fixes("lua", &[(&with(":", " "), &with(":", ":")), (&with(", ", " "), &with(", ", ", "))]);
}

#[test]
fn lines_are_indented_and_joined() {
    assert_fixes(
        "python",
        &[
            ("def f():\nreturn 1", "def f():\n    return 1"),
            ("if a:\n\tb\nif c:\nif d:\n\te\n", "if a:\n\tb\nif c:\n\tif d:\n\t\te\n"),
            ("a = 1\n  b = '''\n  '''\n  if c:\n    d\ne", "a = 1\nb = '''\n  '''\nif c:\n  d\ne"),
            ("x =\n  [1]\n", "x = [1]\n"),
            ("x = [\n1,\n2,\n", "x = [\n1,\n2,\n]\n"),
        ],
    );
    assert_eq!(only("python", "a\n  b").help.unwrap(), "remove the extra indentation");
}

#[test]
fn other_languages_spellings_are_translated() {
    assert_fixes(
        "lua",
        &[
            ("x = a != b", "x = a ~= b"),
            ("x = a && b", "x = a and b"),
            ("x = a||b", "x = a or b"),
            ("// note\nx = 1", "-- note\nx = 1"),
            ("f() /* why not */ g()", "f() --[[ why not ]] g()"),
            ("x = “a”", "x = \"a\""),
        ],
    );
    assert_fixes("python", &[("if !a: pass", "if not a: pass"), ("var x = 1", "x = 1"), ("x = new A()", "x = A()")]);
    assert_fixes(
        "javascript",
        &[("if (a) b(); elif (c) d();", "if (a) b(); else if (c) d();"), ("if a > 1 { b() }", "if (a > 1) { b() }")],
    );
    let (json, text) = (grammar("json"), "{'a': True, 'say \"b\"': None}");
    assert_eq!(apply_fixes(text, &errors(&json, text)), r#"{"a": true, "say \"b\"": null}"#);
    let help: Vec<_> = errors(&json, "{'a': True}").into_iter().filter_map(|error| error.help).collect();
    assert_eq!(help, ["strings take `\"` here", "did you mean `true`?"]);
}

#[test]
fn no_fix_changes_the_meaning_or_makes_up_text() {
    for (language, text) in [
        ("lua", "x += 1"),
        ("lua", "i++"),
        ("lua", "if (a) { b() }"),
        ("json", "[1] // one"),
        ("fy", "x = ;"),
        ("toml", "a ="),
        ("python", "i++"),
        ("python", "try:\n  a\nb"),
        ("javascript", "/* never closed\nf();"),
    ] {
        assert_eq!(Vec::from_iter(errors(&grammar(language), text).into_iter().map(|it| it.fix)), [None], "{text}");
    }
    assert_eq!(only("lua", "x += 1").help.unwrap(), "this language has no `+=`");
    let undecided = only("peg all: ('<' / '>' / '%' / '~' / '^') '?' '?' ;", "??");
    assert_eq!((undecided.fix, undecided.help), (None, None));
}

#[test]
fn a_pair_is_repaired_as_a_pair() {
    assert_fixes(
        "python",
        &[
            ("x = ['a': 1, 'b': [2]]\ny = {'c': 3}", "x = {'a': 1, 'b': [2]}\ny = {'c': 3}"),
            ("f(lambda (a, b): a > 0)", "f(lambda a, b: a > 0)"),
        ],
    );
    let lox = format!(
        "{WORDS} peg all: item* ; peg item: 'fun' NAME '(' ')' block / statement ; peg block: '{{' item* '}}' ;
        peg statement: 'if' '(' NAME ')' statement / block / NAME ';' ;"
    );
    assert_fixes(&lox, &[("if (x) fun f() {}\ny;", "if (x) {fun f() {}}\ny;")]);
}

#[test]
fn a_lost_quote_is_one_error() {
    assert_fixes(
        "json",
        &[
            (r#"{"a": "x, "b": "y", "c": "z"}"#, r#"{"a": "x", "b": "y", "c": "z"}"#),
            (r#"["a", b", "c"]"#, r#"["a", "b", "c"]"#),
            ("{a: 1}", r#"{"a": 1}"#),
            (r#"["C:\users"]"#, r#"["C:\\users"]"#),
        ],
    );
    assert_fixes("python", &[("s = 'it's fine'", r"s = 'it\'s fine'"), ("f('a, b)\ng()", "f('a, b')\ng()")]);
    assert_fixes("fy", &[("a = \"x;\nb = \"y\";\nc = \"z\";\n", "a = \"x\";\nb = \"y\";\nc = \"z\";\n")]);
}

#[test]
fn a_mode_that_is_never_left_is_one_error() {
    let quotes = format!(
        r#"{WORDS} @(push(text)) rex OPEN: "'" ; @(mode(text), pop) rex CLOSE: "'" ; @(mode(text)) rex TEXT: [^'\n]+ ;
        peg all: (NAME '=' OPEN TEXT? CLOSE)* ;"#
    );
    let text = "a = 'one\nb = 'two'\nc = 'three'";
    assert_fixes(&quotes, &[(text, "a = 'one'\nb = 'two'\nc = 'three'")]);
    let error = only(&quotes, text);
    assert_eq!((error.code, error.span), ("unclosed-mode", 4..5));
}

#[test]
fn close_mistakes_are_each_reported() {
    let text = "x = 1\ny = 2\nz = 3\nw = 4;";
    let all = errors(&grammar("fy"), text);
    assert_eq!(all.iter().map(|error| error.notes[0].span.clone()).collect::<Vec<_>>(), [5..5, 11..11, 17..17]);
    assert_eq!(apply_fixes(text, &all), "x = 1;\ny = 2;\nz = 3;\nw = 4;");
    let text = "def f(a)\r\nreturn 1\r\n";
    assert_eq!(apply_fixes(text, &errors(&grammar("python"), text)), "def f(a):\r\n    return 1\r\n");
}

#[test]
fn a_keyword_that_is_used_as_a_name_is_one_mistake() {
    assert_fixes("python", &[("def f(from):\n  g(from)\n  h(from)", "def f(from_):\n  g(from_)\n  h(from_)")]);
}

#[test]
fn a_line_break_that_is_a_plain_token_is_mended_as_one() {
    assert_fixes(
        "toml",
        &[
            ("a = 1 b = 2", "a = 1\nb = 2"),
            ("a = {x = 1, y =\n 2}", "a = {x = 1, y = 2}"),
            ("[a # why\nb = 1", "[a] # why\nb = 1"),
            ("a = hello", "a = \"hello\""),
        ],
    );
}

#[test]
fn a_later_fix_goes_around_the_text_of_an_earlier_one() {
    assert_fixes("json", &[("[[nul", "[[null]]"), ("{\"a\": [\"b", "{\"a\": [\"b\"]}")]);
}

#[test]
fn what_a_contextual_token_covers_is_no_fault() {
    let starts = |text| errors(&grammar("javascript"), text).iter().map(|error| error.span.start).collect::<Vec<_>>();
    assert_eq!(starts("a = /@'/;\nb = ;\nc = /@\"/;\nd = 1 @ 2;"), [14, 32]);
    assert_eq!(starts("a = 1 @ 2;\nb = /@/;"), [6]);
}

#[test]
fn a_lexeme_that_looks_ahead_can_be_unfinished() {
    let error = only("rex NUMBER: [0-9]+ ![a-z] ; peg all: NUMBER ;", "1a");
    assert_eq!(error.message, "NUMBER starts here but cannot go on with `a`");
}

#[test]
fn a_text_that_stops_short_still_has_a_tree() {
    for (language, text) in [("fy", "while n <"), ("fy", "{ (d,"), ("python", "for (b in"), ("python", "[s for ,is")] {
        assert!(!grammar(language).parse(text).root().is_error(), "{text}");
    }
}

#[test]
fn a_text_that_is_not_in_the_language_is_given_up() {
    let codes: Vec<_> = errors(&grammar("json"), &"]".repeat(20_000)).iter().map(|error| error.code).collect();
    assert_eq!(codes, ["unexpected-token", "too-many-errors"]);
}

#[test]
fn a_later_error_is_found_after_a_thousand_others() {
    let text = format!("[{}\n,\n[1 :2]]", "1 ".repeat(1000));
    let all = errors(&grammar("json"), &text);
    assert_eq!(all.iter().map(|error| Lines::new(&text).locate(error.span.start).line).collect::<Vec<_>>(), [1, 3]);
    assert_eq!(all[0].help.as_deref(), Some("insert `,` in 999 places"));
}

#[test]
fn a_lexeme_that_lost_to_a_literal_is_named() {
    let bits = "@(skip) rex SPACE: ' ' ; rex BIT: '0' | '1' ; peg row: BIT BIT '0' ;";
    assert_eq!(
        only(bits, "0 0 0").help.unwrap(),
        "`0` matches BIT, but the literal `0` takes it: in the grammar, mark `BIT` `@(contextual)`"
    );
    assert!(grammar(&bits.replace("rex BIT", "@(contextual) rex BIT")).parse("0 0 0").is_ok());
}

#[test]
fn a_message_is_for_someone_who_has_never_seen_the_grammar() {
    let strings = r#"@(skip) rex SPACE: ' ' ; rex CHAR: [^"] ; rex STRING: '"' CHAR* '"' ; peg all: STRING+ ;"#;
    let stray = only(strings, "\"a\" @");
    assert_eq!(stray.message, "expected STRING or the end of the input, found `@`");
    assert!(!stray.help.unwrap_or_default().contains("@(token)"));
    assert_eq!(only(&format!("{WORDS} peg all: (!',' .)* ',' ;"), "a b").expected, ["`,`"]);
    assert_eq!(only("python", "def f(a\n").expected[0], "`)`");
    assert!(only("json", "[1 ` ]").message.ends_with("found a backtick (U+0060)"));
    assert!(only("json", "[1 \u{301}]").message.ends_with("found a combining mark (U+0301)"));
}

/// Seeded mistakes in the samples of each bundled language.
#[test]
fn a_fix_removes_its_error() {
    const MISTAKES: usize = 150;
    for bundled in Bundled::ALL {
        let path = files::repository(&format!("felys-cli/src/commands/play/samples/{}.txt", bundled.name));
        let (grammar, sample) = (bundled.grammar(), files::read(&path));
        let mut fixed_texts = 0;
        for (_, mutation) in mutate::mutations(&grammar, [&*sample], 1).take(MISTAKES) {
            let (text, all) = (&mutation.text, errors(&grammar, &mutation.text));
            let mut edits: Vec<_> = all.iter().flat_map(|error| &error.fix).flat_map(|fix| &fix.edits).collect();
            edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
            assert!(edits.windows(2).all(|pair| pair[0].span.end <= pair[1].span.start), "{text}\n{all:#?}");
            // Each is applied after those before it, and what is left must start later.
            let fixable = all.iter().take_while(|error| error.fix.is_some()).count();
            for count in 1..=fixable {
                let fixed = apply_fixes(text, &all[..count]);
                let left = errors(&grammar, &fixed);
                let rest_before = text.len() - all[count - 1].span.start;
                let is_gone =
                    left.first().is_none_or(|next| count < all.len() && fixed.len() - next.span.start < rest_before);
                assert!(is_gone, "{}: {}\n{fixed}\n{all:#?}", bundled.name, mutation.describe());
            }
            fixed_texts += usize::from(fixable > 0);
        }
        assert!(fixed_texts > MISTAKES / 5, "{}: only {fixed_texts} texts had a fix", bundled.name);
    }
}

#[test]
fn a_mistake_that_is_made_all_through_a_text_is_as_safe_to_fix_as_once() {
    let lists = |list: &str| format!("[{}0]", format!("{list},\n").repeat(3000));
    let (json, text) = (grammar("json"), lists("{\"a\": [1, 2,], \"b\": 3,}"));
    let tree = json.parser().max_errors(usize::MAX).parse(&text);
    assert!(tree.diagnostics().iter().all(|error| error.fix.as_ref().is_some_and(|fix| fix.safe)));
    assert!(apply_fixes(&text, tree.diagnostics()) == lists("{\"a\": [1, 2], \"b\": 3}"));
}

#[test]
fn a_keyword_is_pointed_at_as_the_opener_of_its_function() {
    assert_eq!(notes("lua", "function greet(who)\n  print(who)"), ["1:1 this `function` is still open"]);
}

#[test]
fn a_token_is_not_said_to_be_expected_where_it_stands() {
    let error = only("@(skip) rex S: ' ' ; rex UP: [A-Z]+ ; rex LOW: [a-z]+ ; peg all: (UP &LOW)+ ;", "CAT eats");
    assert_eq!(error.message, "expected UP or the end of the input, found `eats`");
}
