//! Alternatives that name a mistake, with `@(error(…))`.

use felys_grammar::{Bundled, Grammar, Source, apply_fixes};
use felys_tests::{assert_sound, files, mutate, without_known_mistakes};
use pretty_assertions::assert_eq;

const LANGUAGE: &str = r#"
    @(skip) rex SPACE: [ \n]+ ;
    rex NAME: [a-z]+ ;
    peg all: statement* ;
    peg statement:
        / @(error("no `+=`"), fix(target " = " target " + " value ";")) target=NAME '+=' value=expr ';'  #add_to
        / target=NAME '=' value=expr ';'  #assign
        / @(error("no `var`"), fix(inner)) 'var' inner=statement  #declaration
        / '#' (!';' .)* ';'  #remark
        ;
    @(precedence) peg expr:
        / lhs=expr '~=' rhs=expr  #unequal
        / @(same, error("no `!=`"), fix(lhs " ~= " rhs)) lhs=expr '!=' rhs=expr  #foreign
        / lhs=expr '+' rhs=expr  #sum
        / chain
        ;
    peg chain:
        / @(error("no `self`")) '@' NAME  #own
        / chain '.' NAME  #member
        / NAME  #name
        / @(error("no `++`"), fix(operand)) operand=chain '++'  #step
        ;
"#;

fn outcome(grammar: &Grammar, text: &str) -> (Vec<String>, String) {
    let tree = grammar.parse(text);
    assert_sound(&tree);
    (tree.diagnostics().iter().map(|error| error.message.clone()).collect(), apply_fixes(text, tree.diagnostics()))
}

#[test]
fn it_gives_a_node_a_message_and_a_fix() {
    let grammar = Grammar::new(LANGUAGE).unwrap();
    let tree = grammar.parse("a = b;\n x += y;");
    let node = tree.root().children().last().unwrap();
    assert_eq!(node.span(), 8..15);
    assert_eq!(
        node.as_node().unwrap().to_string(),
        r#"(add_to target:(NAME "x") "+" "=" value:(name (NAME "y")) ";")"#
    );
    let [error] = tree.diagnostics() else { panic!("{tree:?}") };
    assert_eq!((error.code, error.span.clone()), ("known-mistake", 10..11));
    assert_eq!(error.help.as_deref(), Some("write `x = x + y;`"));

    for (text, messages, fixed) in [
        ("x = a + b != c != d;", &["no `!=`", "no `!=`"][..], "x = a + b ~= c ~= d;"),
        ("var x = a; x += a;", &["no `var`", "no `+=`"], "x = a; x = x + a;"),
        ("x = a.b++.c;", &["no `++`"], "x = a.b.c;"),
        ("x = @a;", &["no `self`"], "x = @a;"),
    ] {
        let (said, made) = outcome(&grammar, text);
        assert_eq!(said, messages);
        assert_eq!(made, fixed);
    }
}

#[test]
fn its_literals_reserve_nothing_and_are_no_new_tokens() {
    let grammar = Grammar::new(LANGUAGE).unwrap();
    assert!(grammar.parse("var = var; # var += a;").is_ok());
    assert!(!grammar.parse("# a != b;").is_ok());
    assert_eq!(grammar.parse("x + = y;").diagnostics()[0].code, "unexpected-token");
}

#[test]
fn it_is_never_expected_nor_a_part_of_a_repair() {
    let grammar = Grammar::new(LANGUAGE).unwrap();
    assert_eq!(grammar.parse("x = ;").diagnostics()[0].expected, ["NAME"]);
    let mut next: Vec<_> = grammar.parser().expected_at("x = a ", 6).iter().map(|it| it.kind()).collect();
    next.sort_unstable();
    assert_eq!(next, ["'+'", "'.'", "';'", "'~='"]);
    let unfinished = grammar.parse("x += ;");
    assert!(unfinished.root().descendants().all(|node| node.kind() != "add_to"), "{unfinished:?}");
}

#[test]
fn the_checks_leave_it_alone_but_for_its_own_errors() {
    let report = Source::new(LANGUAGE).check();
    assert_eq!(report.to_string(), "");
    for (rules, message) in [
        ("peg a: 'a' / @(fix('b')) 'b' ;", "only an alternative that has `error`"),
        ("peg a: 'a' / @(error('no'), fix(valeu)) value='b' ;", "has no field `valeu`"),
        ("peg a: b ; @(inline) peg b: 'a' / @(error('no')) 'b' ;", "an inline rule makes no node"),
        ("@(skip) rex NOTE: '//' .* ; peg a: 'a' / @(error('no')) '//' ;", "is skipped"),
    ] {
        let report = Grammar::new(rules).unwrap_err().to_string();
        assert!(report.contains(message), "{report}");
    }
}

#[test]
fn the_bundled_grammars_name_a_few() {
    for (name, text, fixed) in [
        (
            "python",
            "if a:\n\n  # why\n  print 'a', b\nprint x; y\n",
            "if a:\n\n  # why\n  print('a', b)\nprint(x); y\n",
        ),
        ("lua", "x += 1 a.b ..= f(c) y *= a + b", "x = x + 1 a.b = a.b .. f(c) y = y * (a + b)"),
    ] {
        let grammar = Bundled::named(name).unwrap().grammar();
        assert!(grammar.parse(text).diagnostics().iter().all(|error| error.code == "known-mistake"));
        assert_eq!(outcome(&grammar, text).1, fixed);
    }
}

#[test]
fn it_changes_no_valid_tree_and_no_first_error() {
    for bundled in ["python", "lua"].map(|name| Bundled::named(name).unwrap()) {
        let (with, without) = (bundled.grammar(), without_known_mistakes(bundled));
        let path = files::repository(&format!("felys-cli/src/commands/play/samples/{}.txt", bundled.name));
        let sample = files::read(&path);
        for (_, mutation) in mutate::mutations(&with, [&*sample], 2).take(200) {
            let result = |grammar: &Grammar| {
                let tree = grammar.parse(&mutation.text);
                tree.diagnostics().first().map_or_else(|| Ok(tree.to_string()), |error| Err(error.span.clone()))
            };
            assert_eq!(result(&with), result(&without), "{}", mutation.text);
        }
    }
}

#[test]
fn an_f_string_with_a_lone_brace_is_not_taken_for_a_name_and_a_string() {
    let python = Bundled::named("python").unwrap().grammar();
    for text in ["print(f\"{a(}\")", "x = f'a}'"] {
        let (messages, fixed) = outcome(&python, text);
        assert!(matches!(&messages[..], [only] if only.contains("f-string")) && fixed == text, "{messages:?}");
    }
}
