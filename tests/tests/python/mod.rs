//! `python.peg` against Python 3.14's `ast`.
//!
//! To compare nesting, both trees are reduced to statements, blocks and expressions, each operator by name. A pattern
//! or an f-string is a leaf. In mutations, line breaks count as tokens.

mod outline;

use felys_grammar::{Bundled, Grammar};
use felys_tests::corpus;
use outline::outline;
use pretty_assertions::assert_eq;

use crate::verdicts;
use crate::verdicts::Oracle;

const AST: Oracle = |texts| corpus::python_verdicts(texts);

/// The disagreements that `docs/languages.md` lists.
fn known_gaps() -> Vec<String> {
    let deep_blocks = (0..100).map(|depth| format!("{}if x:\n", " ".repeat(depth))).collect::<String>();
    vec![
        "f'{a b}'".to_owned(),
        r"'\N{NO SUCH NAME}'".to_owned(),
        "x = 1 \\\n".to_owned(),
        "1".repeat(4301),
        "(".repeat(201) + &")".repeat(201),
        deep_blocks + &" ".repeat(100) + "pass",
        "if a:\n\\\n  b".to_owned(),
    ]
}

fn python() -> Grammar {
    Bundled::named("python").unwrap().grammar()
}

fn assert_same_outlines(texts: &[&str], grammar: &Grammar) {
    let outlines = corpus::python_outlines(texts.iter().copied());
    assert_eq!(outlines.len(), texts.len());
    let mut nodes = 0;
    for (text, expected) in texts.iter().zip(outlines) {
        let (found, expected) = (outline(grammar.parse(text).root()), expected.unwrap());
        let same = found.bytes().zip(expected.bytes()).take_while(|(left, right)| left == right).count();
        let near = |outline: &str| outline[same.saturating_sub(100)..outline.len().min(same + 100)].to_owned();
        assert_eq!(
            near(&found),
            near(&expected),
            "in the text that starts {:?}",
            &text[..text.floor_char_boundary(200)]
        );
        nodes += expected.matches('(').count();
    }
    println!("{nodes} nodes nest alike");
}

#[test]
fn sorts_the_samples() {
    verdicts::assert_grammar_sorts(&verdicts::samples("python.txt"), &python());
}

#[test]
fn statements_and_operators_nest() {
    let grammar = python();
    for (text, expected) in [
        ("-a ** -b * c", "(Expr (Mult (USub (Pow (Name) (USub (Name)))) (Name)))"),
        ("not a < b < c or d", "(Expr (Or (Not (Compare (Name) (Name) (Name))) (Name)))"),
        ("await a.b ** c", "(Expr (Pow (Await (Attribute (Name))) (Name)))"),
        ("a = b.c = 1,", "(Assign (Name) (Attribute (Name)) (Tuple (Constant)))"),
        ("if a:\n if b: pass\nelse: c", "(If (Name) (Block (If (Name) (Block (Pass)))) (Block (Expr (Name))))"),
    ] {
        assert_eq!(outline(grammar.parse(text).root()), format!("(Module {expected})"));
    }
}

#[test]
#[ignore = "needs Python 3.14"]
fn agrees_with_ast_on_the_samples_and_their_mutations() {
    let (grammar, samples) = (python(), verdicts::samples("python.txt"));
    verdicts::assert_oracle_sorts(&samples, AST);
    let valid: Vec<&str> = samples.iter().filter(|(_, valid)| *valid).map(|(text, _)| &**text).collect();
    assert_same_outlines(&valid, &grammar);
    let texts: Vec<&str> = samples.iter().map(|(text, _)| &**text).collect();
    assert_eq!(verdicts::disagreements(&texts, 50_000, &grammar, AST), [""; 0]);
}

#[test]
#[ignore = "needs Python 3.14"]
fn the_known_gaps_are_still_gaps() {
    let (grammar, gaps) = (python(), known_gaps());
    for (text, verdict) in gaps.iter().zip(AST(gaps.iter().map(String::as_str).collect())) {
        assert!(verdict.contradicts(grammar.parse(text).is_ok()), "{text}");
    }
}

#[test]
#[ignore = "needs Python 3.14"]
fn agrees_with_ast_on_the_standard_library_and_its_mutations() {
    let grammar = python();
    let (files, too_lenient) = verdicts::accepted_files(corpus::current_python(), &grammar, AST);
    assert!(files.len() > 500);
    assert_eq!(too_lenient, [""; 0]);
    let texts: Vec<&str> = files.iter().map(|file| &*file.text).collect();
    assert_same_outlines(&texts, &grammar);
    assert!(verdicts::disagreements(&texts, 2000, &grammar, AST).len() <= 10, "agreement is under 99.5%");
}
