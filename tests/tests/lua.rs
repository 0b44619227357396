//! `lua.peg` against `luac -p` of Lua 5.5.

use felys_grammar::{Bundled, Grammar};
use felys_tests::corpus;
use pretty_assertions::assert_eq;

use crate::verdicts;
use crate::verdicts::Oracle;

const LUAC: Oracle = |texts| corpus::lua_verdicts(texts);

fn lua() -> Grammar {
    Bundled::named("lua").unwrap().grammar()
}

#[test]
fn sorts_the_samples() {
    verdicts::assert_grammar_sorts(&verdicts::samples("lua.txt"), &lua());
}

#[test]
fn operators_nest_as_the_manual_says() {
    fn bracketed(node: felys_grammar::Node<'_>) -> String {
        let parts = node.children().map(|child| child.as_node().map_or_else(|| child.text().to_owned(), bracketed));
        let text = parts.collect::<Vec<_>>().join(" ");
        if node.child("op").is_some() { format!("({text})") } else { text }
    }
    let grammar = lua();
    let expression = grammar.parser().rule("expr").unwrap();
    for expected in [
        "(a or (b and (c < (d | (e ~ (f & (g << (h .. (i + (j * (- (k ^ l))))))))))))",
        "((((((((((((- (a ^ b)) % c) - d) .. e) >> f) & g) ~ h) | i) == j) and k) or l) or m)",
        "((a - b) - c)",
        "(a .. (b .. c))",
        "(a ^ (b ^ c))",
        "((2 ^ (- 3)) * 4)",
        "((not a) == (# b))",
    ] {
        assert_eq!(bracketed(expression.parse(&expected.replace(['(', ')'], "")).root()), expected);
    }
}

#[test]
fn a_statement_and_an_expression_have_the_same_tree_for_a_call() {
    let grammar = lua();
    let tree = |rule| grammar.parser().rule(rule).unwrap().parse("a.b:c 'd'").to_string();
    let expected = r#"(method_call object:(field table:(variable (NAME "a")) "." name:(NAME "b")) ":" method:(NAME "c") arguments:(string (STRING "'d'")))"#;
    assert_eq!([tree("statement"), tree("expr")], [expected; 2]);
}

#[test]
#[ignore = "needs Lua 5.5"]
fn agrees_with_luac_on_the_samples_and_their_mutations() {
    let samples = verdicts::samples("lua.txt");
    verdicts::assert_oracle_sorts(&samples, LUAC);
    let texts: Vec<&str> = samples.iter().map(|(text, _)| &**text).collect();
    assert_eq!(verdicts::disagreements(&texts, 5000, &lua(), LUAC), [""; 0]);
}

#[test]
#[ignore = "needs Lua 5.5, lua-penlight and luarocks"]
fn agrees_with_luac_on_the_corpus_and_its_mutations() {
    let grammar = lua();
    let (files, too_lenient) = verdicts::accepted_files(corpus::lua(), &grammar, LUAC);
    assert!(files.len() > 100);
    assert_eq!(too_lenient, [""; 0]);
    let texts: Vec<&str> = files.iter().map(|file| &*file.text).collect();
    assert_eq!(verdicts::disagreements(&texts, 2000, &grammar, LUAC), [""; 0]);
}
