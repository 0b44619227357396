//! The checker's fixes, which must cure and do no harm, and its explanation of a rejected text.

use fastrand::Rng;
use felys_grammar::cases::CaseFile;
use felys_grammar::{Bundled, Diagnostic, Grammar, Source, apply_fixes};
use pretty_assertions::assert_eq;

use crate::traps::{LONGEST, TOKENS, accepts, language, program_of, random_grammar, the_warning, warnings};

const SPACE: &str = "@(skip) rex SPACE: ' '+ ;";

#[track_caller]
fn fixed(grammar: &str) -> String {
    let fixed = Source::new(grammar).fixed(&[]);
    assert_eq!(Source::new(&fixed).fixed(&[]), fixed, "a second run changes {grammar}");
    assert!(warnings(&fixed).iter().all(|warning| warning.fix.is_none()), "{fixed}");
    fixed
}

#[test]
fn a_fix_wins_its_program_and_loses_none() {
    for (rules, part, programs) in [
        (
            "peg arg: NAME / sum ; peg sum: atom ('+' atom)* ; peg atom: NAME / N ;",
            "sum / NAME",
            &["a+b", "a", "1"][..],
        ),
        ("peg arg: NAME / sum ; peg sum: NAME ('+' NAME)* ;", "sum / NAME", &["a+b", "a"]),
        (
            "peg atom: N / call / path ; peg call: NAME '(' ')' ; peg path: (NAME / N) ('.' NAME)* ;",
            "call / path / N",
            &["f()", "1.a", "1", "a.b"],
        ),
        ("peg s: N* N ;", "(N &N)* N", &["1", "1 2 3"]),
        ("peg s: (NAME ++ '.') '.' NAME ';' ;", "", &["a.b;", "a.b.c.d;"]),
        ("peg s: ('a' / 'b' / 'a' 'b')? 'b' 'c' ;", "", &["b c", "a b c", "b b c", "a b b c"]),
        ("peg s: t ';' ; peg t: N? / NAME ;", "NAME / N?", &[";", "1;", "a;"]),
        (
            "peg s: 'use' path '.' NAME / 'in' path ('.' NAME '!')? / 'at' path ; peg path: NAME ('.' NAME)* ;",
            "path<After_path = yes>",
            &["use a.b", "use a.b.c", "at a.b.c"],
        ),
        ("peg s: list<N> N ; peg list<x>: x* ;", "", &["1", "1 2"]),
    ] {
        let after = fixed(&format!("{rules} {TOKENS}"));
        assert!(after.contains(part) && programs.iter().all(|program| accepts(&after, program)), "{after}");
    }
}

#[test]
fn two_alternatives_that_hide_each_other_show_the_text_that_is_lost() {
    let grammar = format!("peg arg: NAME / sum ; peg sum: NAME ('+' NAME)* ; {TOKENS}");
    let warning = the_warning(&grammar, "hidden-alternative", "sum");
    assert_eq!(program_of(&warning).as_deref(), Some("a + b"));
}

#[test]
fn a_labelled_alternative_keeps_its_texts() {
    let after = fixed(&format!("peg arg: NAME #name / NAME ('+' NAME)* #sum ; {TOKENS}"));
    let grammar = Grammar::new(&after).unwrap();
    assert_eq!(["a", "a+b"].map(|text| grammar.parse(text).root().kind().to_owned()), ["name", "sum"], "{after}");
}

#[test]
fn comments_move_with_their_alternatives() {
    let rule = |first: &str, second: &str| format!("// Above.\npeg s:\n{first}{second}    ;\n");
    let (short, long) = ("    /// Short.\n    / 'a'  // one\n", "    // Long.\n    / 'a' 'b'  // two\n");
    assert_eq!(fixed(&rule(short, long)), rule(long, short));
}

#[test]
fn no_fix_takes_a_text_from_a_lexeme_that_needs_it() {
    let unused = "rex NAME: [a-z]+ ; rex LETTER: [a-z] ; peg s: NAME ;";
    assert_eq!((the_warning(unused, "unused-lexeme", "LETTER").fix, &*fixed(unused)), (None, unused));
    for rule in ["(WORD / '(' WORD ')' NUM)+", "WORD '(' NUM ')'"] {
        let grammar = format!("rex WORD: [a-z0-9]+ ; rex NUM: [0-9]+ ; peg s: {rule} ;");
        assert_eq!(fixed(&grammar), grammar.replace("rex NUM", "@(contextual) rex NUM"));
    }
}

#[test]
fn a_case_that_passes_holds_a_fix_back() {
    let source = Source::new("peg s: 'a' / 'a' 'b' ;");
    let file = CaseFile::new("=== no b\nab\n---\nerror 1:2\n");
    assert_eq!(source.fixed(&file.cases().unwrap()), source.text());
    assert!(source.check_with(&file.cases().unwrap()).diagnostics().all(|warning| warning.fix.is_none()));
    assert_ne!(source.fixed(&[]), source.text());
}

#[test]
fn no_fix_breaks_a_case_that_starts_from_another_rule() {
    let source = Source::new("peg s: 'c' t ; peg t: 'a' / 'a' 'b' ;");
    let file = CaseFile::new("=== no b\nab\n---\nrule t\nerror 1:2\n");
    let cases = file.cases().unwrap();
    let passes = |text: String| {
        let grammar = Grammar::new(&text).unwrap();
        cases[0].check(&cases[0].parser(&grammar).unwrap().parse(cases[0].input)).is_ok()
    };
    assert!(cases[0].rule == Some("t") && passes(source.fixed(&cases)) && !passes(source.fixed(&[])));
}

#[test]
fn the_fixes_of_errors_are_kept_only_if_the_grammar_then_loads() {
    assert_eq!(fixed("peg s: 'a' | 'a' 'b' | 'c' ;"), "peg s: 'a' 'b' / 'a' / 'c' ;");
    assert_eq!(Source::new("peg s: 'a' | t ;").fixed(&[]), "peg s: 'a' | t ;");
}

#[test]
fn an_imported_file_is_offered_its_fix_and_is_left_alone() {
    let source = Source::new("import 't.peg'; peg s: t ;").with_path("s.peg");
    let source = source.with_reader(|_| Ok("peg t: 'a' / 'a' 'b' ;".to_owned()));
    let report = source.check();
    assert_eq!(apply_fixes(&report.files()[1].text, &report.files()[1].diagnostics), "peg t: 'a' 'b' / 'a' ;");
    assert_eq!(source.fixed(&[]), source.text());
}

#[test]
fn a_rule_that_no_program_reaches_gets_no_fix() {
    let unreached = "peg t: 'b' / (t 'e')? ;";
    assert_eq!(fixed(&format!("peg s: 'a' / 'a' 'b' ; {unreached}")), format!("peg s: 'a' 'b' / 'a' ; {unreached}"));
}

#[test]
fn what_is_misread_in_silence_gets_a_warning() {
    let text = "peg s: '\"' ('${' ID '}' / TEXT)* '\"' ; rex ID: [a-z]+ ; @(contextual, raw) rex TEXT: [^\"$]+ ;";
    let layout = "peg t: 'type' ID NL [IN (ID NL)+ OUT] ; rex ID: [a-z]+ ; @(newline, indent(IN, OUT)) rex NL: '\\n' ;";
    let junk = "peg s: '{' (ID / JUNK) '}' ; rex ID: [a-z]+ ; @(contextual, raw) rex JUNK: [^}]+ ;";
    let cast = "@(precedence) peg e: e '*' e / cast / N ; peg cast: '[' ID ']' e ; rex N: [0-9]+ ; rex ID: [a-z]+ ;";
    // Each has a program, and a part of its tree after the fixes.
    for (rules, code, place, program, part) in [
        (
            "@(precedence) peg e: e '>=' e / e ('+' e)+ / ID ; rex ID: [a-z] ;",
            "lost-level",
            "e",
            "a + b >= c",
            "(e (e (e (ID \"a\")) \"+\"",
        ),
        (cast, "lost-level", "cast", "[a] 1 * 2", "(e (cast"),
        (text, "greedy-lexeme", "TEXT", "\"${a} ${b} \"", "(TEXT \" \") \"${\" (ID \"b\") \"}\" (TEXT \" \")"),
        (junk, "early-match", "JUNK", "{ab*}", "(JUNK \"ab*\")"),
        (layout, "required-not-optional", "[IN (ID NL)+ OUT]", "type a", "(ID \"a\")"),
        ("peg s: (TAG / TEXT)* ; rex TAG: '@' [a-z]+ ; rex TEXT: .+ ;", "greedy-lexeme", "TEXT", "", ""),
        (r"peg s: DEC / HEX ; rex DEC: /\d+(.\d+)?/ ; rex HEX: /0x[0-9a-f]+/ ;", "stolen-token", "DEC", "", ""),
    ] {
        let grammar = format!("{SPACE} {rules}");
        let found = warnings(&grammar);
        assert!(found.iter().any(|it| (it.code, &grammar[it.span.clone()]) == (code, place)), "{grammar}\n{found:#?}");
        let tree = |grammar: &str| Grammar::new(grammar).unwrap().parse(program).into_result().map(|it| it.to_string());
        if !program.is_empty() {
            assert!(!tree(&grammar).is_ok_and(|tree| tree.contains(part)), "{grammar}");
            assert!(tree(&fixed(&grammar)).is_ok_and(|tree| tree.contains(part)), "{}", fixed(&grammar));
        }
    }
}

#[test]
fn an_overlap_that_changes_no_tree_gets_no_warning() {
    for rules in ["peg s: NAME+ / NAME ;", "peg s: N ('a' 'b'? / 'a' 'b') ;", "peg s: N{1,3} NAME ++? ',' ;"] {
        assert_eq!(warnings(&format!("{rules} {TOKENS}")), [], "{rules}");
    }
    assert_eq!(warnings("peg s: ('a' / never)* ; @(inline) peg never: !() ;"), []);
    the_warning(&format!("peg s: NAME+ #many / NAME #one ; {TOKENS}"), "hidden-alternative", "NAME");
}

/// Of the random grammars that reject a short text of their BNF: how many there are, how many reject none once they are
/// fixed, and how many then reject one that they accepted.
fn fix_random_grammars(grammars: usize) -> [usize; 3] {
    let (mut rng, mut counts) = (Rng::with_seed(4), [0; 3]);
    for _ in 0..grammars {
        let (rules, text) = random_grammar(&mut rng);
        let Ok(before) = Grammar::new(&text) else { continue };
        let texts = language(&rules, &|text| text.len() <= LONGEST);
        let Some(rejected) = texts.iter().find(|text| !before.parse(text).is_ok()) else { continue };
        let explanation = before.parser().explain(rejected).unwrap();
        assert!(explanation.message.starts_with("the grammar is at fault"), "{text}{rejected}: {explanation}");
        for warning in warnings(&text).iter().filter(|warning| warning.fix.is_some()) {
            assert!(
                program_of(warning).is_none_or(|program| accepts(&apply_fixes(&text, [warning]), &program)),
                "{text}"
            );
        }
        let after = Grammar::new(&fixed(&text)).unwrap();
        let left = Vec::from_iter(texts.iter().filter(|text| !after.parse(text).is_ok()));
        let has_lost = left.iter().any(|text| before.parse(text).is_ok());
        counts = [counts[0] + 1, counts[1] + usize::from(left.is_empty()), counts[2] + usize::from(has_lost)];
    }
    counts
}

#[test]
fn fixing_random_grammars_ends_and_brings_them_nearer_their_bnf() {
    let [trapped, cured, harmed] = fix_random_grammars(100);
    assert!(trapped > 8 && cured * 3 > trapped && harmed == 0, "{trapped} {cured} {harmed}");
}

#[test]
#[ignore = "slow without optimisation"]
fn and_so_it_does_for_many_more() {
    let [trapped, cured, harmed] = fix_random_grammars(1_000);
    println!("of {trapped} grammars that reject a text of their BNF, {cured} are cured and {harmed} lose a text");
    assert!(cured * 2 > trapped && harmed * 100 <= trapped);
}

fn explanation(grammar: &str, text: &str) -> Diagnostic {
    Grammar::new(grammar).unwrap().parser().explain(text).unwrap()
}

#[test]
fn an_explanation_names_the_decision_in_the_text_and_in_the_grammar() {
    for (rules, text, code, taken, place, cure) in [
        (
            "peg s: (t ';')* ; peg t: NAME / NAME '(' ')' ;",
            "a; f(); g();",
            "early-match",
            "f",
            "NAME",
            "put `NAME '(' ')'` before",
        ),
        ("peg s: rule+ ; peg rule: NAME '=' NAME+ ;", "a = b c d = e", "greedy-item", "d", "NAME", "`!'='`"),
        ("peg s: '(' [N ')'] / '(' NAME ')' ;", "(a)", "early-match", "", "'(' [N ')']", "put `'(' NAME ')'` before"),
    ] {
        let grammar = format!("{rules} {TOKENS}");
        let found = explanation(&grammar, text);
        let shown = (found.code, &text[found.span.clone()], &grammar[found.file_notes[0].span.clone()]);
        assert_eq!(shown, (code, taken, place), "{found:#?}");
        assert!(found.help.as_ref().unwrap().contains(cure), "{found:#?}");
    }
}

#[test]
fn or_else_it_blames_the_text_or_the_scanner() {
    let grammar = format!("peg s: ('let' NAME '=' N ';')* ; {TOKENS}");
    assert_eq!(Grammar::new(&grammar).unwrap().parser().explain("let a = 1;"), None);
    for (text, place, help) in
        [("let a 1;", "1", "felys lex"), ("let a =", "", "felys lex"), ("let let = 1;", "let", "NAME<'let'>")]
    {
        let found = explanation(&grammar, text);
        assert_eq!((found.code, &text[found.span.clone()]), ("not-in-grammar", place));
        assert!(found.help.as_ref().unwrap().contains(help), "{found:#?}");
    }
    let aligned = format!("peg s: (NAME '=' N) ++ ALIGNED ; {TOKENS}");
    assert_eq!(explanation(&aligned, "a = =").code, "unknown-cause");
}

#[test]
fn it_finds_contextual_tokens_that_the_parser_never_reached() {
    let rules = "peg s: (t ';')* ; peg t: NAME / NAME '~' RE ; @(contextual) rex RE: '/' [^/]* '/' ;";
    assert_eq!(explanation(&format!("{rules} {TOKENS}"), "a ~ /x y/; b ~ /'/;").code, "early-match");
}

#[test]
fn it_does_not_recurse_on_a_long_text() {
    let rules = format!("peg s: t ; peg t: '(' t ')' / N / N '!' ; {TOKENS}");
    assert_eq!(explanation(&rules, &format!("{}1!{}", "(".repeat(3000), ")".repeat(3000))).code, "early-match");
    let json = Bundled::named("json").unwrap().grammar();
    assert_eq!(json.parser().explain(&format!("[{}]", "1,".repeat(5000))).unwrap().code, "not-in-grammar");
}
