//! The warnings of `felys check`: what each catches, the input it shows, and what it leaves alone.

use felys_grammar::{Bundled, Color, Diagnostic, Grammar, Source};
use felys_tests::files;
use pretty_assertions::assert_eq;

const TOKENS: &str = "
    @(skip) rex SPACE: ' '+ ;
    @(token) rex N: [0-9]+ ;
    @(token) rex ID: [a-z]+ ;";

fn warnings_of(source: &Source) -> Vec<Diagnostic> {
    let report = source.check();
    assert!(!report.has_errors(), "{report}");
    report.diagnostics().cloned().collect()
}

fn warnings(rules: &str) -> Vec<Diagnostic> {
    warnings_of(&Source::new(format!("{rules}{TOKENS}")))
}

/// Each case is a grammar with one warning, the text that it points at, and a part of its message.
#[track_caller]
fn warns(code: &str, cases: &[(&str, &str, &str)]) {
    for &(rules, place, shown) in cases {
        let found = warnings(rules);
        let [warning] = &found[..] else { panic!("{rules}: {found:#?}") };
        assert_eq!((warning.code, &rules[warning.span.clone()]), (code, place), "{rules}");
        assert!(warning.message.contains(shown), "{rules}: {warning}");
        assert!(Grammar::new(&format!("{rules}{TOKENS}")).is_ok(), "{rules}");

        let declaration = rules[..warning.span.start].rfind("; ").map_or(0, |end| end + 2);
        let (before, after) = rules.split_at(declaration);
        let allowed = match after.strip_prefix("@(") {
            Some(after) => format!("{before}@(allow({code}), {after}"),
            None => format!("{before}@(allow({code})) {after}"),
        };
        assert_eq!(warnings(&allowed), [], "{allowed}");
    }
}

#[track_caller]
fn is_quiet_on(cases: &[&str]) {
    cases.iter().for_each(|rules| assert_eq!(warnings(rules), [], "{rules}"));
}

#[test]
fn bundled_grammars_are_clean() {
    Bundled::ALL.iter().for_each(|bundled| assert_eq!(warnings_of(&bundled.source()), [], "{}", bundled.name));
}

#[test]
fn and_so_are_the_cookbook_and_the_examples() {
    let cookbook = files::read(&files::repository("docs/cookbook.md"));
    let recipes = cookbook.split("```peg").skip(1).filter_map(|block| block.split_once('\n')?.1.split("```").next());
    let examples = files::under(&files::repository("examples"), "peg");
    for source in recipes.map(Source::new).chain(examples.iter().map(|path| Source::read(path).unwrap())) {
        assert_eq!(warnings_of(&source), [], "{}", source.text());
    }
}

#[test]
fn unused_rules() {
    warns(
        "unused-rule",
        &[
            ("peg s: N ; peg t: ID ;", "t", "`t`"),
            ("peg s: N ; peg t: '(' t? ')' ;", "t", "`t`"),
            ("peg s: N ; peg list<x>: x* ;", "list", "`list`"),
            ("peg s: list<N> ; peg list<t>: t* ; peg t: ID ;", "t", "`t`"),
            ("peg t: ID ; @(start) peg s: N ;", "t", "`t`"),
        ],
    );
    is_quiet_on(&[
        "peg s: list<t> ; peg list<x>: x* ; peg t: ID ;",
        "peg s: N ; @(allow(unused-rule)) peg other: t ; peg t: ID ;",
    ]);
}

#[test]
fn unused_lexemes() {
    warns(
        "unused-lexeme",
        &[
            ("peg s: N ; rex TAG: '#' [a-z]+ ;", "TAG", "`#a`"),
            ("peg s: N !. ; rex TAG: '#' LETTER ; rex LETTER: [a-z] ;", "TAG", "`#a`"),
        ],
    );
    is_quiet_on(&[
        "rex TAG: '#' ;",
        "peg s: .* ; rex TAG: '#' ;",
        "peg s: '#' ; rex TAG: '#' ;",
        "peg s: TAG<'#a'> ; rex TAG: '#' [a-z] ;",
        "peg s: (N LINE)* ; @(newline, indent(IN, OUT)) rex LINE: '\\n' ;",
    ]);
}

#[test]
fn an_imported_file_may_have_more_than_is_used() {
    let common = format!("{TOKENS} rex TAG: '#' ; peg other: ID ;");
    let source = Source::new("import 'common.peg'; peg s: N ;").with_path("s.peg");
    assert_eq!(warnings_of(&source.with_reader(move |_| Ok(common.clone()))), []);
}

#[test]
fn modes_never_entered() {
    warns(
        "unused-mode",
        &[
            ("peg s: END ; @(mode(text), pop) rex END: '\"' ;", "text", "`text`"),
            ("peg s: OPEN ; @(mode(text), push(text)) rex OPEN: '{' ;", "text", "`text`"),
        ],
    );
    is_quiet_on(&[
        "peg s: A B C ; @(first, push(b)) rex A: '<' ; @(mode(b), push(c)) rex B: '-' ; @(mode(c)) rex C: '>' ;",
    ]);
}

#[test]
fn lexemes_that_never_win() {
    warns(
        "shadowed-lexeme",
        &[
            ("peg s: A B ; rex A: [A-Z]+ ; rex B: [C-F]+ ;", "B", "`C` becomes `A`"),
            ("peg s: A B ; rex A: '+' ; rex B: '+' ;", "B", "`+` becomes `A`"),
            ("peg s: SIGN '+' '-' ; rex SIGN: [+-] ;", "SIGN", "`+` becomes `'+'`"),
            ("peg s: 'x' 'X' 'x'i ;", "'x'i", "never wins"),
            ("peg s: LONG '[[!' ; rex LONG: '[[' -> ']]' ;", "'[[!'", "becomes `LONG`"),
            ("peg s: NONE ; rex NONE: [^\\s\\S] ;", "NONE", "no text"),
        ],
    );
    is_quiet_on(&[
        "peg s: (A / B) B ; rex B: [A-F]+ ; rex A: [A-Z]+ ;",
        "peg s: SIGN<'+' / '-'> ; rex SIGN: [+-] ;",
        "peg s: A B ; @(push(b)) rex A: '+' ; @(mode(b), pop) rex B: '+' ;",
    ]);
    let found = warnings("peg s: A B C ; rex A: [A-M] ; rex B: [N-Z] ; rex C: [A-Z] ;");
    assert_eq!(Vec::from_iter(found[0].notes.iter().map(|note| &note.message)), ["this takes `A`", "this takes `N`"]);
}

#[test]
fn slashes_in_a_lexeme() {
    warns(
        "slash-in-lexeme",
        &[
            ("peg s: OP ; rex OP: '<' / '=' / '>' ;", "/ '=' /", "`< '=' >`"),
            ("peg s: OP ; rex OP: ('<'/'='/'>')+ ;", "/'='/", "`<'='>`"),
            ("peg s: OP ; rex OP: N / ID / '>' ;", "/ ID /", "`0 ID >`"),
        ],
    );
    is_quiet_on(&["peg s: T ; rex T: 'r' /'[^']*'/ '!' ;", "peg s: T ; rex T: '<' / +/ '>' | '<' / and / '>' ;"]);
}

#[test]
fn hidden_alternatives() {
    warns(
        "hidden-alternative",
        &[
            ("peg s: 'a' / 'a' 'b' ;", "'a' 'b'", "`a b`"),
            ("peg s: N (x='a' / y='a' 'b') ;", "y='a' 'b'", "`a b`"),
            ("peg s: N? / ID ;", "ID", "`a`"),
            ("peg s: N / ID / (N / ID) '!' ;", "(N / ID) '!'", "`1 !`"),
            ("peg s: ID / ID<'go'> N ;", "ID<'go'> N", "`go 1`"),
            ("peg s: 'if' N s / 'if' N s 'else' s / ID ;", "'if' N s 'else' s", "`if 1 a else a`"),
            ("peg s: 'a' 'b' 'c'? / 'a' 'b' 'd' ;", "'a' 'b' 'd'", "`a b d`"),
            ("peg s: '(' [N ')'] / '(' ID ')' ;", "'(' ID ')'", "`(a)`"),
            ("peg s: pair / call ; peg pair: ID '(' / N ; peg call: ID '(' ')' ;", "call", "`a()`"),
            ("peg s: e / ID '=' e ; peg e: e '+' N / ID ;", "ID '=' e", "`a = a`"),
            ("peg s: '-'? N / N '!' ;", "N '!'", "`1 !`"),
            ("peg s: &'a' / 'a' 'b' ;", "'a' 'b'", "`a b`"),
            ("peg s: open=ID ID<open>? / ID '!' ;", "ID '!'", "`a !`"),
            ("peg s: s '!' / s '!' '!' / N ;", "s '!' '!'", "`1 ! !`"),
            ("@(precedence) peg e: e '+' e / ID / ID '(' ')' ;", "ID '(' ')'", "`a()`"),
            ("peg s: either<ID, ID N> ; peg either<x, y>: x / y ;", "y", "`a 1`"),
        ],
    );
    is_quiet_on(&[
        "peg s: 'a' 'b' / 'a' ;",
        "peg s: 'a' !'b' / 'a' 'b' ;",
        "peg s: '<' ^'=' / '<' '=' ;",
        "peg s: N EOF / N N ;",
        "peg s: ID<'go'> / ID ;",
        "peg s: ('a' 'b' / 'a') 'b' / 'a' 'b' ;",
        "peg s: N+ ';' / N N ;",
        "peg s: (N*)? ID ** ',' ;",
        "peg s: '(' N ')' / '(' [N ')': 'a number'] ;",
        "peg place: value '.' ID / ID ; peg value: value '(' ')' / place / ID '!' ;",
        "@(precedence) peg e: e '!' / e '*' e / e '!' '!' / N ;",
        "peg s: 'a' / @(allow(hidden-alternative)) 'a' 'b' ;",
    ]);
    assert_eq!(warnings("peg s: 'a' / @(allow(hidden-alternative)) 'a' 'b' / 'a' 'c' ;").len(), 1);
}

#[test]
fn greedy_loops() {
    warns(
        "greedy-loop",
        &[
            ("peg s: N* N ;", "N", "`1 1`"),
            ("peg s: all=N+ last=N ;", "N", "`1 1`"),
            ("peg s: '<' .* '>' ;", "'>'", "`< 1 >`"),
            ("peg s: (N / ID)* ID '!' ;", "ID", "`1 a !`"),
            ("peg s: N ++ ',' ',' N ;", "','", "`1, 1`"),
            ("peg s: pair* N ID ; peg pair: N ID ;", "N", "`1 a 1 a`"),
            ("peg s: all N ; peg all: ID N* ;", "N", "`a 1 1`"),
            ("peg s: N* [N] ;", "[N]", "`1 1`"),
        ],
    );
    is_quiet_on(&["peg s: (N ',')* N ;", "peg s: N ++ ',' ','? ;", "peg s: (!'>' .)* '>' ;", "peg s: (N N)* N ;"]);
}

#[test]
fn left_recursion_after_its_base_case() {
    warns(
        "late-recursion",
        &[
            ("peg e: N / e '+' N ;", "e '+' N", "`1 + 1`"),
            ("peg e: N / e '+' e ;", "e '+' e", "`1 + 1`"),
            ("peg e: '(' e ')' / e '+' N / N ;", "e '+' N", "`(1) + 1`"),
            ("peg e: N / sum ; peg sum: e '+' N ;", "sum", "`1 + 1`"),
            ("peg e: N !ID / e '+' N ;", "e '+' N", "`1 + 1`"),
        ],
    );
    is_quiet_on(&[
        "peg e: e '+' N / N ;",
        "peg e: 'let' ID 'in' e / e '+' N / N ;",
        "peg e: '-' e / sum / N ; peg sum: e '+' N ;",
        "@(precedence) peg e: N / e '+' e ;",
    ]);
}

#[test]
fn operators_that_group_to_the_right() {
    warns(
        "right-grouping",
        &[
            ("peg e: e '-' e / N ;", "e '-' e", "`1 - 1 - 1` is read as `1 - (1 - 1)`"),
            ("peg e: e op=('-' / '+') b=[e] / N ;", "e op=('-' / '+') b=[e]", "`1 - (1 - 1)`"),
            ("peg e: e ('-' e / '!') / N ;", "e ('-' e / '!')", "`1 - (1 - 1)`"),
            ("peg e: less / N ; peg less: e '-' e ;", "e '-' e", "`1 - (1 - 1)`"),
        ],
    );
    is_quiet_on(&["peg e: N '^' e / N ;", "peg e: e '[' e ']' / N ;", "peg s: e '=' e ; peg e: e '-' N / N ;"]);
    assert!(warnings("peg e: e '-' e / N ;")[0].help.as_ref().unwrap().contains("@(precedence)"));
}

#[test]
fn required_where_optional_was_meant() {
    warns(
        "required-not-optional",
        &[
            ("peg s: ['-'] N ;", "['-']", "`1` is an error"),
            ("peg s: ID [N]* ;", "[N]", "required"),
            ("peg s: 'return' [N] ';' ;", "[N]", "`return;` is an error"),
            ("peg s: 'if' N ID ['else' ID] ;", "['else' ID]", "`if 1 a` is an error"),
            ("peg s: ID? N ++ ',' [','] ;", "[',']", "`1` is an error"),
        ],
    );
    is_quiet_on(&[
        "peg s: '(' N [')'] ;",
        "peg s: 'let' [ID] '=' [N] ;",
        "peg s: 'if' [N] ID ('else' ID)? ;",
        "peg s: ['-': 'a sign comes first'] N ;",
        "peg s: N (';' / ['.']) ;",
        "peg s: '(' close ; peg close: [')'] ;",
    ]);
}

#[test]
fn warnings_wait_for_errors_and_stop_at_a_limit() {
    let report = Source::new("peg s: 'a' / 'a' 'b' / t ;").check();
    assert_eq!(Vec::from_iter(report.diagnostics().map(|error| error.code)), ["undefined-name"]);
    let found = warnings(&(0..500).map(|index| format!("peg r{index}: N ;\n")).collect::<String>());
    assert_eq!((found.len(), found[100].code), (101, "too-many-warnings"));
}

fn random_items(random: &mut fastrand::Rng, depth: u32) -> String {
    let item = |random: &mut fastrand::Rng| match random.u32(..if depth == 0 { 9 } else { 16 }) {
        0..=5 => ["'a'", "'b'", "'c'"][random.usize(..3)].to_owned(),
        6..=8 => ["s", "t", "u", ".", "EOF"][random.usize(..5)].to_owned(),
        9 | 10 => format!("({} / {})", random_items(random, depth - 1), random_items(random, depth - 1)),
        11..=13 => format!("({}){}", random_items(random, depth - 1), ["?", "*", "+", " ++ 'c'"][random.usize(..4)]),
        14 => format!("{}({})", ["!", "&"][random.usize(..2)], random_items(random, depth - 1)),
        _ => format!("[{}]", random_items(random, depth - 1)),
    };
    (0..random.u32(1..=2)).map(|_| item(random)).collect::<Vec<_>>().join(" ")
}

/// What is said to be never taken can be replaced by a token that no input has.
#[test]
fn what_is_called_dead_is_dead() {
    let mut inputs = vec![String::new()];
    for shorter in 0..13 {
        inputs.extend(["a", "b", "c"].map(|letter| format!("{}{letter}", inputs[shorter])));
    }
    let (mut random, mut claims) = (fastrand::Rng::with_seed(5), 0);
    while claims < 100 {
        let rules = ["s", "t", "u"].map(|name| {
            let alternatives: Vec<String> = (0..random.u32(1..=3)).map(|_| random_items(&mut random, 1)).collect();
            let attribute = if random.u32(..6) == 0 { "@(precedence) " } else { "" };
            format!("{attribute}peg {name}: {} ;\n", alternatives.join(" / "))
        });
        let text = format!("{} rex A: 'a' ; rex B: 'b' ; rex C: 'c' ; rex Z: 'z' ;", rules.concat());
        let Ok(grammar) = Grammar::new(&text) else { continue };
        for warning in warnings_of(&Source::new(&text)) {
            let (before, after) = (&text[..warning.span.start], &text[warning.span.end..]);
            let changed = match warning.code {
                "hidden-alternative" => format!("{before}Z{after}"),
                "greedy-loop" if !text[warning.span.clone()].starts_with('[') => format!("{before}Z{after}"),
                _ => continue,
            };
            let Ok(without) = Grammar::new(&changed) else { continue };
            for input in &inputs {
                let [one, other] = [&grammar, &without].map(|grammar| grammar.parse(input).into_result().ok());
                let [one, other] = [one, other].map(|tree| tree.map(|tree| tree.to_string()));
                assert_eq!(one, other, "on {input:?}:\n{text}\n{}", warning.render("", &text, Color::Never));
            }
            claims += 1;
        }
    }
}
