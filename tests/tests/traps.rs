//! Grammars that look right, and reject or misread a program: the warning, the program that proves it, and the fix.

use std::collections::{BTreeSet, HashMap};

use fastrand::Rng;
use felys_grammar::{Diagnostic, Grammar, Source, apply_fixes};
use pretty_assertions::assert_eq;

pub const TOKENS: &str = "@(skip) rex SPACE: ' '+ ; @(token) rex NAME: [a-z]+ ; @(token) rex N: [0-9]+ ;";

pub fn warnings(grammar: &str) -> Vec<Diagnostic> {
    let report = Source::new(grammar).check();
    assert!(!report.has_errors(), "{grammar}\n{report}");
    report.diagnostics().cloned().collect()
}

pub fn accepts(grammar: &str, program: &str) -> bool {
    Grammar::new(grammar).unwrap().parse(program).is_ok()
}

/// The program that a warning says is rejected.
pub fn program_of(warning: &Diagnostic) -> Option<String> {
    Some(warning.message.strip_prefix('`')?.split_once("` is rejected")?.0.replace("\\n", "\n"))
}

/// The one warning of a grammar, which `allow` silences.
#[track_caller]
pub fn the_warning(grammar: &str, code: &str, place: &str) -> Diagnostic {
    let found = warnings(grammar);
    let [warning] = &found[..] else { panic!("{grammar}: {found:#?}") };
    assert_eq!((warning.code, &grammar[warning.span.clone()]), (code, place), "{grammar}");
    let (before, after) = grammar.split_at(grammar[..warning.span.start].rfind(" ; ").map_or(0, |end| end + 3));
    let allowed = match after.strip_prefix("@(") {
        Some(after) => format!("{before}@(allow({code}), {after}"),
        None => format!("{before}@(allow({code})) {after}"),
    };
    assert_eq!(warnings(&allowed), [], "{allowed}");
    warning.clone()
}

/// Each case is a grammar, the text that the warning points at, its program, and a part of the fixed grammar if it has a fix.
#[track_caller]
fn rejects(code: &str, tokens: &str, cases: &[(&str, &str, &str, &str)]) {
    for &(rules, place, program, fixed_part) in cases {
        let grammar = format!("{rules} {tokens}");
        let warning = the_warning(&grammar, code, place);
        assert_eq!(program_of(&warning).as_deref(), Some(program), "{warning}");
        assert!(!accepts(&grammar, program), "{grammar}");
        assert_eq!(warning.fix.is_some(), !fixed_part.is_empty(), "{warning:#?}");
        let fixed = apply_fixes(&grammar, [&warning]);
        if warning.fix.is_some() {
            assert!(fixed.contains(fixed_part) && accepts(&fixed, program), "{fixed}");
            assert_eq!(warnings(&fixed), [], "{fixed}");
        }
    }
}

#[test]
fn an_item_takes_what_the_next_needs() {
    let call = "peg assign: (call '.')? NAME '=' call ; peg call: call '.' NAME / call '(' ')' / NAME ;";
    let mutual = "peg s: e '.' NAME '=' N ; peg e: member / NAME ; peg member: e '.' NAME ;";
    rejects(
        "greedy-item",
        TOKENS,
        &[
            (call, "call", "a.b = c", "call '.' NAME !'=' /"),
            (mutual, "e", "a.b = 1", "e '.' NAME !'='"),
            ("@(precedence) peg e: e 'and' e / e 'between' e 'and' e / NAME ;", "e", "a between b and c", ""),
            ("peg s: rule+ ; peg rule: NAME '=' NAME+ ;", "rule", "a = b c = d", "(NAME !'=')+"),
            ("peg s: NAME ++ ',' (',' NAME '=' N)* ;", "NAME ++ ','", "a, b = 1", "(NAME !'=') ++ ','"),
            ("peg s: 'if' e block ; peg e: NAME block? ; peg block: '{' '}' ;", "e", "if a { }", "(block &block)?"),
            ("peg s: t* ; peg t: NAME '=' N / 'return' NAME? ;", "t", "return a = 1", "(NAME !'=')?"),
            ("peg s: N? N ;", "N?", "1", "(N &N)? N"),
            ("peg s: 'var' name? name ; peg name: NAME ;", "name?", "var a", "(name &name)? name"),
        ],
    );
}

#[test]
fn an_earlier_alternative_matches_a_part() {
    let range = "peg type: NAME #name / bound '..' bound #range ; peg bound: NAME / N ;";
    rejects("early-match", TOKENS, &[(range, "bound '..' bound", "a .. b", "bound '..' bound #range / NAME #name")]);
}

#[test]
fn left_recursion_through_other_rules_stops_short() {
    let rules = "peg e: var / call ; peg var: e '.' NAME / NAME ; peg call: e '(' ')' ;";
    rejects("stalled-recursion", TOKENS, &[(rules, "e", "a()", "")]);
}

#[test]
fn a_text_goes_to_the_other_lexeme() {
    let upper = "peg s: 'var' WORD / 'const' UPPER ; rex UPPER: [A-Z]+ ; rex WORD: [a-zA-Z]+ ;";
    let year = "peg s: 'in' YEAR / 'age' N ; rex YEAR: [0-9]{4} ; rex N: [0-9]+ ;";
    let signed = "peg s: ID / '-'? F ; rex ID: [a-z]+ ; rex F: [0-9]+ | 'inf' ;";
    let cases = [
        (upper, "WORD", "var A", "(WORD / UPPER)"),
        (year, "N", "age 1111", "(N / YEAR)"),
        (signed, "F", "- inf", "(F / ID)"),
    ];
    rejects("stolen-token", "@(skip) rex SPACE: ' '+ ;", &cases);
}

#[test]
fn two_tokens_run_together() {
    rejects(
        "merged-tokens",
        TOKENS,
        &[
            ("peg s: N '..' N / FLOAT ; rex FLOAT: [0-9]+ '.' [0-9]* ;", "FLOAT", "1..2", "[0-9]* !'.'"),
            ("peg e: e '.' N / NAME / FLOAT ; rex FLOAT: '.' [0-9]+ ;", "FLOAT", "a.1", "@(contextual) rex FLOAT"),
            (
                "peg e: e '.' N / NAME / FLOAT ; rex FLOAT: [0-9]+ '.' [0-9]+ ;",
                "FLOAT",
                "a.1.2",
                "@(contextual) rex FLOAT",
            ),
            ("peg s: t / N '>>' N ; peg t: NAME ('<' t '>')? ;", "'>>'", "a < b < c >>", ""),
        ],
    );
    rejects(
        "merged-tokens",
        "@(skip) rex S: ' ' ;",
        &[("peg s: N ++ '-' ; rex N: '-'? [0-9]+ ;", "N", "1-2", "@(contextual) rex N")],
    );
}

#[test]
fn a_lexeme_swallows_its_neighbours() {
    rejects(
        "greedy-lexeme",
        "",
        &[
            (
                "peg s: K '=' V ; rex K: [a-z]+ ; @(skip) rex S: [ \\n] ; rex V: [^\\n]+ ;",
                "V",
                "a = 1",
                "@(contextual) rex V",
            ),
            ("peg s: K '=' '\"' V '\"' ; rex K: [a-z]+ ; rex V: [^\"]+ ;", "V", "a=\"1\"", "@(contextual, raw) rex V"),
            (
                "peg s: '=' V / '\"' K '\"' ; rex K: [a-z]+ ; @(skip) rex S: [ \\n] ; rex V: '\"' [^\"\\n]* '\"' ;",
                "V",
                "\" a \"",
                "@(contextual) rex V",
            ),
            ("peg s: 'let' K ; rex K: [a-z]+ ;", "K", "leta", ""),
            ("peg s: ('a' 'b' NL)* ; @(skip) rex S: [ \\n]+ ; @(newline) rex NL: '\\n' ;", "S", "a b \na b\n", ""),
        ],
    );
}

#[test]
fn text_that_shadows_the_other_lexemes_is_made_contextual() {
    let grammar =
        r#"@(name("text")) rex TEXT: [^"]+ ; rex NAME: [a-z]+ ; @(skip) rex S: ' ' ; peg s: NAME '=' '"' TEXT '"' ;"#;
    let fixed = apply_fixes(grammar, &warnings(grammar)[..1]);
    assert_eq!(warnings(&fixed), [], "{fixed}");
    assert!(Grammar::new(&fixed).unwrap().parse(r#"a = " b""#).to_string().contains(r#"(TEXT " b")"#));
}

#[test]
fn a_counted_repeat_with_a_small_minimal_automaton_loads() {
    let grammar = "rex T: [ac]{0,14} 'a' [ac]{0,14} ; peg s: T ;";
    let around = |before: usize, after: usize| format!("{}a{}", "c".repeat(before), "c".repeat(after));
    assert_eq!(
        [around(14, 14), around(15, 0), around(0, 15)].map(|text| accepts(grammar, &text)),
        [true, false, false]
    );
}

#[test]
fn a_token_is_not_in_its_mode() {
    let tokens = "@(push(code)) rex OPEN: '{%' ; @(mode(code), pop) rex CLOSE: '%}' ; @(mode(code)) rex ID: [0-9]+ ;";
    let cases = [
        ("peg s: '{%' 'if' ID? '%}' ;", "'if'", "{%if%}", "@(mode(main, code)) rex IF: 'if' ;"),
        ("peg s: '{%' '%}' ID ;", "ID", "{%%}1", ""),
    ];
    rejects("wrong-mode", tokens, &cases);
}

#[test]
fn the_layout_makes_other_tokens() {
    let tokens = "@(skip) rex S: ' '+ ; @(newline, indent(IN, OUT), brackets('(' ')')) rex NL: '\\n' ; \
                  @(token) rex L: '(' ; @(token) rex R: ')' ;";
    rejects(
        "layout-mismatch",
        tokens,
        &[
            ("peg s: 'a' ++ NL ;", "'a'", "a", ""),
            ("peg s: 'a' ':' IN 'b' NL OUT ;", "IN", "a: b\n", ""),
            ("peg s: '(' ('a' NL)* ')' NL ;", "NL", "(a\n)\n", ""),
        ],
    );
}

/// Each is accepted, with another tree than its author meant. After the fix the program has the right one.
#[test]
fn operators_group_wrongly() {
    for (code, rules, place, program, right) in [
        ("prefix-takes-infix", "@(precedence) peg e: e '-' e / '-' e / e e / NAME ;", "e e", "a - b - c", "a - b"),
        (
            "prefix-takes-infix",
            "peg s: s '-' t / t ; peg t: t u / u ; peg u: '-' u / NAME ;",
            "t u",
            "a b - c d",
            "a b",
        ),
        ("lost-level", "@(precedence) peg e: e '&&' e / not / NAME ; peg not: '!' e ;", "not", "!a && b", "!a"),
        (
            "lost-level",
            "@(precedence) peg e: e '+' e / t ; peg t: u / NAME ; peg u: 'typeof' e ;",
            "t",
            "typeof a + b",
            "",
        ),
        (
            "lost-level",
            "@(precedence) peg e: e '+' e / cast / NAME ; peg cast: '(' N ')' e ;",
            "cast",
            "(1) a + b",
            "(1) a",
        ),
        ("right-grouping", "peg e: e '-' e t / N ; peg t: '!'? ;", "e '-' e t", "1 - 2 - 3", ""),
        ("right-grouping", "peg e: e '-' e !'!' / N ;", "e '-' e !'!'", "1 - 2 - 3", ""),
        ("right-grouping", "peg e: e '-' e '!'? / N ;", "e '-' e '!'?", "1 - 2 - 3", ""),
        ("right-grouping", "@(precedence) peg e: e '-' e '!'* / N ;", "e '-' e '!'*", "1 - 2 - 3", ""),
    ] {
        let grammar = format!("{rules} {TOKENS}");
        let first_child = |grammar: &str| {
            Grammar::new(grammar).unwrap().parse(program).root().children().next().unwrap().text().to_owned()
        };
        let fixed = apply_fixes(&grammar, [&the_warning(&grammar, code, place)]);
        if !right.is_empty() {
            assert_ne!(first_child(&grammar), right);
            assert_eq!((&*first_child(&fixed), warnings(&fixed)), (right, Vec::new()), "{fixed}");
        }
    }
}

#[test]
fn habits_of_peg_get_no_warning() {
    for rules in [
        "peg s: 'if' NAME s ('else' s)? / N ;",
        "peg s: 'if' NAME s 'else' s / 'if' NAME s / N ;",
        "peg s: 'let' NAME / BOOL ; rex BOOL: 'true' | 'false' | [Nn] [Oo] ;",
        "peg s: NAME<'any'> / NAME ('.' NAME)* ;",
        "peg s: (NAME !'=')* NAME '=' N ;",
        "peg s: t* NAME '=' N ; peg t: !(NAME '=') NAME ;",
        "peg s: (t / NAME '=' N)* ; peg t: 'go' (NAME [';': 'a name ends with `;`'])? ;",
        "@(precedence) peg e: @(none) e '<' e / e '+' e / '-' e / e '-' e / e '!' / '(' e ')' / N ;",
        "@(precedence) peg e: e '+' e / lambda / leave / N ; peg lambda: '\\\\' NAME '->' e ; peg leave: 'return' e ;",
        "@(precedence) peg e: e '-' e / '-' e / '--' e / e '.' NAME / NAME / N / F ; rex F: [0-9]+ '.' [0-9]* ;",
        "peg s: (NAME / OTHER '!')* ; @(token) rex LETTERS: [A-Z]+ ; rex OTHER: [^a-z ] ;",
        "peg s: e* ; peg e: e '-' t / t ; peg t: '-' t / NAME ;",
        "peg s: item OPEN item CLOSE ; peg item: N / WORD ; @(push(m)) rex OPEN: '<' ; @(mode(m), pop) rex CLOSE: '>' ; \
         @(mode(m)) rex WORD: [A-Z]+ ;",
    ] {
        assert_eq!(warnings(&format!("{rules} {TOKENS}")), [], "{rules}");
    }
}

#[test]
fn the_older_warnings_have_fixes_too() {
    for (rules, fixed) in [
        (
            "peg s: 'a' #one / @(allow(greedy-loop)) 'a' 'b' #two ;",
            "peg s: @(allow(greedy-loop)) 'a' 'b' #two / 'a' #one ;",
        ),
        ("peg s: N ('a' / 'c' / 'a' 'b') ;", "peg s: N ('a' 'b' / 'a' / 'c') ;"),
        ("peg e: N / e '+' N ;", "peg e: e '+' N / N ;"),
        ("peg e: N / e '+' N / NAME / e '-' N ;", "peg e: e '+' N / e '-' N / N / NAME ;"),
        ("peg s: A B ; rex A: [A-Z]+ ;\nrex B: 'X' | 'Y' ;\n", "peg s: A B ; rex B: 'X' | 'Y' ;\nrex A: [A-Z]+ ;\n"),
        ("peg s: ['-'] N ;", "peg s: '-'? N ;"),
        ("peg s: 'if' N ['else' N] ;", "peg s: 'if' N ('else' N)? ;"),
        ("peg s: OP ; rex OP: '<' / '=' / '>' ;", "peg s: OP ; rex OP: '<' | '=' | '>' ;"),
    ] {
        let grammar = format!("{rules} {TOKENS}");
        let after = apply_fixes(&grammar, &warnings(&grammar));
        assert_eq!((&after, warnings(&after)), (&format!("{fixed} {TOKENS}"), Vec::new()));
    }
}

#[test]
fn no_fix_moves_what_would_then_hide_the_other() {
    let found = warnings(&format!("peg s: t / u ; peg t: '.'? NAME ; peg u: '.'? NAME ; {TOKENS}"));
    assert_eq!(Vec::from_iter(found.into_iter().map(|one| one.fix)), [None]);
}

/// An item of a random rule: a letter from `a`, a rule from `r0`, or a group with its suffix.
pub enum Item {
    Token(char),
    Rule(usize),
    Group(Vec<Vec<Item>>, &'static str),
}

const RULES: usize = 3;
/// Languages are compared on the texts of at most this many letters.
pub const LONGEST: usize = 6;

fn random_choice(rng: &mut Rng, depth: u32) -> Vec<Vec<Item>> {
    let item = |rng: &mut Rng| match rng.u32(..if depth == 0 { 8 } else { 10 }) {
        0..=5 => Item::Token(rng.char('a'..='e')),
        6 | 7 => Item::Rule(rng.usize(..RULES)),
        _ => Item::Group(random_choice(rng, depth - 1), ["", "?", "*", "+"][rng.usize(..4)]),
    };
    (0..rng.u32(1..=2)).map(|_| (0..rng.u32(1..=3)).map(|_| item(rng)).collect()).collect()
}

fn written(choice: &[Vec<Item>]) -> String {
    let item = |item: &Item| match item {
        Item::Token(letter) => format!("'{letter}'"),
        Item::Rule(rule) => format!("r{rule}"),
        Item::Group(choice, suffix) => format!("({}){suffix}", written(choice)),
    };
    Vec::from_iter(choice.iter().map(|items| Vec::from_iter(items.iter().map(item)).join(" "))).join(" / ")
}

type Texts = BTreeSet<String>;

/// What a choice describes as plain BNF, among the texts that `keeps` takes, given that of each rule.
fn described(choice: &[Vec<Item>], rules: &HashMap<usize, Texts>, keeps: &dyn Fn(&str) -> bool) -> Texts {
    let joined = |left: &Texts, right: &Texts| -> Texts {
        left.iter()
            .flat_map(|left| right.iter().map(move |right| format!("{left}{right}")))
            .filter(|text| keeps(text))
            .collect()
    };
    let empty = || Texts::from([String::new()]);
    let item = |item: &Item| match item {
        Item::Token(letter) => Texts::from([letter.to_string()]),
        Item::Rule(rule) => rules.get(rule).cloned().unwrap_or_default(),
        Item::Group(choice, suffix) => {
            let once = described(choice, rules, keeps);
            let (mut all, mut last) = (once.clone(), once.clone());
            while matches!(*suffix, "*" | "+") && !last.is_empty() {
                last = &joined(&last, &once) - &all;
                all.extend(last.iter().cloned());
            }
            if matches!(*suffix, "*" | "?") { &all | &empty() } else { all }
        }
    };
    choice.iter().flat_map(|items| items.iter().fold(empty(), |all, one| joined(&all, &item(one)))).collect()
}

pub fn language(rules: &[Vec<Vec<Item>>], keeps: &dyn Fn(&str) -> bool) -> Texts {
    let mut known = HashMap::new();
    loop {
        let next: HashMap<_, _> = rules.iter().map(|choice| described(choice, &known, keeps)).enumerate().collect();
        if next == std::mem::replace(&mut known, next.clone()) {
            return next[&0].clone();
        }
    }
}

/// Some rules, and their text as a grammar.
pub fn random_grammar(rng: &mut Rng) -> (Vec<Vec<Vec<Item>>>, String) {
    let rules: Vec<_> = (0..RULES).map(|_| random_choice(rng, 1)).collect();
    let text = rules.iter().enumerate().map(|(rule, choice)| format!("peg r{rule}: {} ;\n", written(choice))).collect();
    (rules, text)
}

/// Returns how many grammars reject a short text of their BNF, and how many of those get a warning.
fn compare_with_bnf(grammars: usize) -> (usize, usize) {
    let (mut rng, mut trapped, mut warned) = (Rng::with_seed(3), 0, 0);
    for _ in 0..grammars {
        let (rules, text) = random_grammar(&mut rng);
        let Ok(grammar) = Grammar::new(&text) else { continue };
        let found = warnings(&text);
        for program in found.iter().filter_map(program_of) {
            assert!(!grammar.parse(&program).is_ok(), "{text}accepts {program}");
            assert!(
                language(&rules, &|part| program.contains(part)).contains(&program),
                "{text}does not describe {program}"
            );
        }
        if language(&rules, &|text| text.len() <= LONGEST).iter().any(|text| !grammar.parse(text).is_ok()) {
            let is_warned = found.iter().any(|warning| warning.code != "unused-rule");
            (trapped, warned) = (trapped + 1, warned + usize::from(is_warned));
        }
    }
    (trapped, warned)
}

#[test]
fn each_program_is_in_the_bnf_and_is_rejected_and_few_traps_are_missed() {
    let (trapped, warned) = compare_with_bnf(400);
    assert!(trapped > 30 && warned * 10 >= trapped * 9, "{warned} of {trapped}");
}

#[test]
#[ignore = "slow without optimisation"]
fn and_on_many_more_grammars() {
    let (trapped, warned) = compare_with_bnf(10_000);
    println!("{warned} of the {trapped} grammars that reject a text of their BNF get a warning");
    assert!(warned * 10 >= trapped * 9);
}

/// A contextual token can stand where a scanned one does, so one kind of token does not rule out the other.
#[test]
fn tokens_that_depend_on_context_raise_no_false_alarm() {
    for rules in [
        "peg s: !. / WORD ;",
        "peg s: WORD? !NAME / NAME NAME ;",
        "peg s: !WORD 'x'? / NAME N ;",
        "peg s: N / &WORD NAME ;",
        "peg s: (t (';' / $))* ; peg t: NAME ('(' ')')? / '(' ')' '=' N / WORD '!' ;",
        "peg s: '<' open=NAME '>' (WORD / s)* '</' NAME<open> '>' ;",
        "peg s: open=NAME NAME<open> / NAME NAME / WORD ;",
        "peg s: N '..' N / FLOAT / WORD ; rex FLOAT: [0-9]+ '.' [0-9]+ | [0-9]+ '.' !'.' ;",
    ] {
        let grammar = format!("{rules} {TOKENS} @(skip) rex LINE: '\\n' ; @(contextual, token) rex WORD: [a-zA-Z]+ ;");
        assert_eq!(warnings(&grammar), [], "{rules}");
    }
    let greedy = "peg s: '\"' TEXT '\"' ; @(contextual, raw) rex TEXT: [^\\n]+ ;";
    rejects("greedy-lexeme", "", &[(greedy, "TEXT", "\"a\"", "")]);
}
