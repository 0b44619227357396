//! What must parse, what must take linear time, and what must be refused: all on a small stack and in little memory.

use std::process::Command;
use std::{env, thread};

use felys_grammar::{Bundled, Color, Event, Grammar, Memo, Source, Tree};

const STACK: usize = 1 << 20;
const MEMORY_IN_KIB: usize = 512 << 10;
/// Set in the process that has the cap on its memory.
const CAPPED: &str = "FELYS_TEST_CAPPED";

/// Runs a test on a small stack, in a copy of this process whose address space is capped. Only Linux has the cap.
fn confined(name: &str, test: fn()) {
    if env::var_os(CAPPED).is_some() || !cfg!(target_os = "linux") {
        return thread::Builder::new().stack_size(STACK).spawn(test).unwrap().join().unwrap();
    }
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("ulimit -v {MEMORY_IN_KIB} && exec \"$0\" --exact limits::{name} --include-ignored"));
    // Each arena of glibc reserves address space that it may never use.
    let ran = command.arg(env::current_exe().unwrap()).env(CAPPED, "1").env("MALLOC_ARENA_MAX", "1").output().unwrap();
    let (out, err) = (String::from_utf8_lossy(&ran.stdout), String::from_utf8_lossy(&ran.stderr));
    assert!(ran.status.success() && out.contains("1 passed"), "{}\n{out}{err}", ran.status);
}

macro_rules! confined {
    ($($(#[$attribute:meta])* fn $name:ident() $body:block)*) => {
        $(#[test] $(#[$attribute])* fn $name() { confined(stringify!($name), || $body) })*
    };
}

fn bundled(name: &str) -> Grammar {
    Bundled::named(name).unwrap().grammar()
}

fn nest(opener: &str, core: &str, closer: &str, depth: usize) -> String {
    format!("{}{core}{}", opener.repeat(depth), closer.repeat(depth))
}

fn numbered(count: usize, each: impl Fn(usize) -> String) -> String {
    (0..count).map(each).collect()
}

/// The depth of a tree, once it is seen to spell its text.
fn depth(tree: &Tree<'_>) -> usize {
    let (mut spelled, mut depth, mut deepest) = (String::new(), 0, 0);
    for event in tree.root().walk() {
        match event {
            Event::Enter(_) => depth += 1,
            Event::Leave(_) => depth -= 1,
            Event::Token(token) => spelled.push_str(token.text()),
        }
        deepest = deepest.max(depth);
    }
    assert!(spelled == tree.text());
    deepest
}

#[track_caller]
fn parses(grammar: &Grammar, text: &str, least_depth: usize) {
    let tree = grammar.parse(text);
    assert_eq!(tree.diagnostics(), []);
    assert!(depth(&tree) >= least_depth);
}

/// Eight times the input may take little more than eight times the steps.
#[track_caller]
fn is_linear(count: impl Fn(usize) -> u64) {
    let (short, long) = (count(1000), count(8000));
    assert!(short >= 1000 && long <= 9 * short, "{short} steps, and then {long}");
}

#[track_caller]
fn parses_in_linear_time(grammar: &str, input: impl Fn(usize) -> String) {
    let grammar = Grammar::new(grammar).unwrap();
    assert!(grammar.parse(&input(20)).is_ok());
    for settings in [Memo::Auto, Memo::All].map(|memo| grammar.parser().memo(memo).settings()) {
        is_linear(|size| grammar.language().count_steps(&input(size), settings));
    }
}

/// The grammar has one error, which names the limit and points at the culprit.
#[track_caller]
fn refuses(grammar: &str, code: &str, culprit: &str) {
    let report = Grammar::new(grammar).unwrap_err();
    let [error] = report.diagnostics().collect::<Vec<_>>()[..] else { panic!("{report}") };
    assert_eq!(error.code, code, "{report}");
    assert!(["limit of", "maximum"].iter().any(|words| error.message.contains(words)), "{report}");
    assert!(grammar[error.span.start..].starts_with(culprit), "{report}");
    assert!(report.to_string().len() < 4000);
}

#[track_caller]
fn loads(grammar: &str, input: &str) {
    parses(&Grammar::new(grammar).unwrap(), input, 1);
    assert!(!Source::new(grammar).check().has_errors());
}

confined! {
    fn ten_thousand_json_brackets() {
        parses(&bundled("json"), &nest("[", "", "]", 10_000), 10_000);
        parses(&bundled("json"), &nest("{\"a\":", "1", "}", 10_000), 20_000);
    }

    fn a_thousand_parentheses() {
        parses(&bundled("fy"), &nest("(", "1", ")", 1000), 1000);
    }

    fn a_chain_of_a_million_terms() {
        let chain = format!("1{}", "+1".repeat(999_999));
        parses(&Grammar::new("peg e: e '+' '1' / '1' ;").unwrap(), &chain, 1_000_000);
    }

    fn a_chain_of_a_million_terms_by_precedence() {
        parses(&bundled("fy"), &format!("1{}", "-1".repeat(999_999)), 1_000_000);
    }

    fn a_token_of_ten_megabytes() {
        parses(&bundled("json"), &format!("\"{}\"", "x".repeat(10_000_000)), 1);
    }

    fn backtracking_is_linear() {
        parses_in_linear_time("peg s: '(' s ')' 'a' / '(' s ')' 'b' / 'x' ;", |size| nest("(", "x", ")b", size));
        let apart = "peg s: a / b / 'x' ; peg a: '(' s ')' 'a' ; peg b: '(' s ')' 'b' ;";
        parses_in_linear_time(apart, |size| nest("(", "x", ")b", size));
        parses_in_linear_time("peg s: &('(' s) '(' s ')' / 'x' ;", |size| nest("(", "x", ")", size));
    }

    fn a_loop_that_rescans_is_linear() {
        parses_in_linear_time("peg s: (t / 'a')* ; peg t: 'a'* 'b' ;", |size| "a".repeat(size));
        parses_in_linear_time("peg s: (('a' ++ ',') 'b' / 'a' / ',')* ;", |size| "a,".repeat(size));
    }

    fn a_scanner_that_backs_up_is_linear() {
        for (grammar, unit) in [("rex A: 'a' ; rex B: 'a'* 'b' ;", "a"), ("rex A: '/' ; rex B: '/*' ANY* '!' ;", "/*")] {
            let grammar = Grammar::new(grammar).unwrap();
            is_linear(|size| grammar.language().scanner.scan_plainly(&unit.repeat(size)).1 as u64);
        }
    }

    fn deeper_input_is_refused() {
        let json = bundled("json");
        for text in [nest("[", "", "]", 1_000_000), "[".repeat(1_000_000)] {
            let tree = json.parse(&text);
            let [error] = tree.diagnostics() else { panic!("{:?}", tree.diagnostics()) };
            assert_eq!((error.code, &text[error.span.clone()]), ("nesting-too-deep", "["));
            assert!(error.message.contains(&felys_peg::MAX_DEPTH.to_string()));
            assert!(tree.render("deep.json", Color::Never).len() < 4000);
            depth(&tree);
        }
    }

    fn errors_stop_after_a_hundred() {
        let fy = bundled("fy");
        let (syntax, lexical) = ("x = ;\nf(y);\n".repeat(300), "f(y); $\n".repeat(300));
        let of_grammar = Source::new(numbered(300, |index| format!("peg r{index}: lost ;\n"))).check();
        let of_grammar = of_grammar.diagnostics().cloned().collect();
        for errors in [fy.parse(&syntax).diagnostics().to_vec(), fy.parse(&lexical).diagnostics().to_vec(), of_grammar] {
            assert_eq!((errors.len(), errors[100].code), (101, "too-many-errors"));
        }
    }

    fn exploding_lexemes_are_refused() {
        refuses("rex OK: 'x' ; rex BOMB: [ab]* 'a' [ab]{40} ;", "lexeme-too-large", "BOMB");
        refuses("rex OK: 'x' ; rex BOMB: (('a'{1000}){1000}){1000} ;", "lexeme-too-large", "BOMB");
        refuses("rex OK: 'x' ; rex BOMB: /((a{1000}){1000}){1000}/ ;", "lexeme-too-large", "BOMB");
        refuses("rex OK: 'xyz' ; rex BOMB: '<' -> (('a'{1000}){1000}){1000} ;", "lexeme-too-large", "BOMB");
        refuses("rex OK: 'xyz' ; rex BOMB: '<' -> 'a' [ab]{40} ;", "lexeme-too-large", "BOMB");
        refuses(&format!("rex OK: 'x' ; peg s: OK '{}' ;", "a".repeat(200_000)), "lexeme-too-large", "'aaa");
        refuses(&format!("rex BOMB: {} ;", r"\w ".repeat(100_000)), "lexeme-too-large", "BOMB");
        let doubling = numbered(64, |index| format!("rex A{}: A{index} A{index} ;", index + 1));
        refuses(&format!("rex A0: 'a' ; {doubling}"), "lexeme-too-large", "A16");
    }

    fn endless_expansion_is_refused() {
        for growth in ["f<(x x)>", "f<x 'a'>", "f<x 'a'> / f<x 'b'>", "f<f<x>>"] {
            refuses(&format!("peg s: f<'a'> ; peg f<x>: x / {growth} ;"), "endless-expansion", "f<x>:");
        }
    }

    fn a_grammar_nested_too_deeply_is_refused() {
        for (opener, closer) in [("(", ")"), ("[", "]"), ("!", ""), ("x=", ""), ("s<", ">"), ("", "?"), ("", " ** 'a'")] {
            refuses(&format!("peg s: {} ;", nest(opener, "'a'", closer, 100_000)), "grammar-too-deep", "");
        }
        refuses(&format!("rex A: {} ;", nest("(", "'a'", ")", 100_000)), "grammar-too-deep", "(");
        refuses(&format!("rex A: /{}/ ;", nest("(", "a", ")", 100_000)), "bad-pattern", "(");
        refuses(&format!("rex A: {} ;", nest("[", "a", "]", 100_000)), "bad-pattern", "[");
    }

    fn the_deepest_grammars_load() {
        for (opener, closer) in [("(", ")"), ("('c' / 'b' ", ")"), ("['c' / 'b' ", "]"), ("('b' 'c' / 'b' ", ")")] {
            let input = nest(if opener.contains('b') { "b" } else { "" }, "a", "", 64);
            loads(&format!("peg s: {} ;", nest(opener, "'a'", closer, 64)), &input);
        }
        for (closer, levels) in [(")?", 1), (")*", 1), (") ** ','", 1), (")? ? ?", 3), (") ++ ',' ++ ';' ** '.'", 3)] {
            let grammar = |depth| format!("peg s: {} ;", nest("('c' / 'b' ", "'a'", closer, depth));
            loads(&grammar(64 / levels), "bbc");
            refuses(&grammar(64 / levels + 1), "grammar-too-deep", "");
        }
        loads(&format!("peg s: {} ; peg f<x>: 'b' x ;", nest("f<", "'a'", ">", 63)), &nest("b", "a", "", 63));
        loads(&format!("rex A: {} ;", nest("(", &format!("/{}/", nest("(", "a", ")", 99)), ")", 64)), "a");
        let chain = numbered(248, |index| format!("rex A{index}: 'a' A{} ;", index + 1));
        loads(&format!("{chain} rex A248: 'a' ;"), &"a".repeat(249));
    }

    fn a_long_chain_of_rules_loads() {
        let chain = numbered(14_000, |index| format!("peg r{index}: r{} ;", index + 1));
        parses(&Grammar::new(&format!("{chain} peg r14000: 'a' ;")).unwrap(), "a", 1);
    }

    fn grammars_over_the_limits_of_size_are_refused() {
        refuses(&format!("peg s: {} ;", "/ 'a' ".repeat(15_001)), "grammar-too-large", "s:");
        refuses(&format!("peg s: {} ;", "'a' ".repeat(60_001)), "grammar-too-large", "s:");
        refuses(&format!("peg s: {} ;", numbered(4000, |index| format!("'{index}' "))), "grammar-too-large", "'3999'");
        let operators = numbered(129, |index| format!("e '{index}' e / "));
        refuses(&format!("@(precedence) peg e: {operators} 'a' ;"), "grammar-too-large", "e:");
        let modes = numbered(100, |index| format!("@(mode(m{index})) rex A{index}: 'a' ;"));
        refuses(&modes, "grammar-too-large", "m99");
        refuses(&numbered(101, |index| format!("rex A{index}: '<{index}>' -> '.' ;")), "grammar-too-large", "A100");
    }

    fn imports_end() {
        let ring = Source::new("import 'b.peg'; peg s: B ;").with_path("a.peg").with_reader(|path| {
            assert!(path.ends_with("b.peg"));
            Ok("import 'a.peg'; import './b.peg'; import 'x/../b.peg'; rex B: 'b' ;".to_owned())
        });
        assert!(Grammar::from_source(&ring).unwrap().parse("b").is_ok());
    }
}
