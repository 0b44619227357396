//! Holds `peg.peg` to the reader of the notation.

use fastrand::Rng;
use felys_grammar::internal::Document;
use felys_grammar::{Bundled, Grammar, Source};
use felys_tests::corpus::Verdict;
use felys_tests::{files, mutate};

/// Between them they use every form, and the places where a reader of characters and one of tokens could differ.
const SEEDS: &[&str] = &[
    r#"{ use a::{b, c}; } import "a.peg"; /// d
    @(start, name("a"), allow(unused-rule, b,),) peg a<b, c,> -> { Vec<u8> }: / b { 1 } #d / c #rex { 2 } ;"#,
    r#"peg a: rex=b peg /* c */ = 'd'i import=(e / ()) &!^f=. [g / h: "i"] [/ j]? EOF NAME<'k' / "l"i, m,> ;"#,
    r#"peg a: b.c* b.c<b.d> b.e=f b .c b. c f ** b.c ; import "b" as b; rex A: b.B{2} b. ;"#,
    r"@(precedence) peg a: @ (right) b ** ',' / @(same) c++d=!e? / (/ f)*+ ; peg b: c<d<e>> ;",
    r#"@(mode(rex, peg), brackets('(' ')', A B)) rex A: | 'a'i "\n\x41\u{d7ff}\u{10FFFF}" | ''if ANY . ;"#,
    r"rex A: [^]a-z[:digit:]\]] []] [a&&[^b]] /a\/[b]+/ \d \pL \p{Greek} \x41 \u{41} \u0041 \. ; // c",
    r"rex A: B{2} (C | D){1,}? 'e'{1,3} f** ; rex B: '[' n='='* '[' -> ']' n ']' $ ;",
    r"peg a<b, c = yes, d = e<f> / g,>: b{2} c{1, 3}? (d{2,} / e{1}) f ++? ',' g **?h ++ ALIGNED / i{2} #j / k{3} ;",
    r"peg a -> { u8 }: b{2} c{2} / (d{2} / e){2} #f / g{1,2} {3} / h{4} ; rex A: '<' @(shortest) (ANY* '>')+ A? ;",
    r"rex A: 'a' !B | [b]+ &('c' | \d) | !. ;",
    r###"peg a: b { "}\"" '}' '\'' &'a r#"}"\"# br"\" r#c /* } /* { */ */ a / b // }
    { '\u{7b}' } } ;"###,
    r#"peg a: b { ['\u{a0}','"'] '\x41'|'}' for"\"" cr"\" } ;"#,
];

/// What a slip of the finger adds, beyond the characters of the seeds.
const SLIPS: &[&str] = &["\n", "\r", "\t", " ", "é", "\u{a0}", "/*", "*/", "//", "rex ", "peg ", "import ", "-", "0"];

fn notation() -> Grammar {
    Bundled::named("peg").unwrap().grammar()
}

/// The reader also checks the inside of patterns, and the limits on nesting. It skips what follows such an error.
fn reader(text: &str) -> Verdict {
    let mut errors = Vec::new();
    Document::read(Source::new(text).input(), &mut errors);
    match errors.iter().find(|error| error.code != "unreadable-import") {
        None => Verdict::Accepted,
        Some(error) if matches!(error.code, "bad-pattern" | "grammar-too-deep") => {
            Verdict::Undecided(error.message.clone())
        }
        Some(error) => Verdict::Rejected(error.message.clone()),
    }
}

fn assert_agreement(grammar: &Grammar, texts: impl Iterator<Item = String>) {
    let (mut all, mut valid, mut invalid) = (0, 0, 0);
    for text in texts {
        let verdict = reader(&text);
        assert!(!verdict.contradicts(grammar.parse(&text).is_ok()), "the reader says {verdict:?} of:\n{text}");
        all += 1;
        valid += usize::from(verdict == Verdict::Accepted);
        invalid += usize::from(matches!(verdict, Verdict::Rejected(_)));
    }
    assert!(valid > all / 10 && invalid > all / 10, "of {all} texts {valid} are valid and {invalid} invalid");
}

/// Inserts, deletes or replaces one character.
fn slip(text: &str, rng: &mut Rng) -> String {
    let mut pieces: Vec<&str> = text.split_inclusive(|_| true).collect();
    let index = rng.usize(..pieces.len());
    let added = if rng.u8(..4) == 0 { SLIPS[rng.usize(..SLIPS.len())] } else { pieces[rng.usize(..pieces.len())] };
    match rng.u8(..3) {
        0 => pieces.insert(index, added),
        1 => pieces[index] = "",
        _ => pieces[index] = added,
    }
    pieces.concat()
}

#[test]
fn accepts_every_grammar_in_the_repository() {
    let grammar = notation();
    let paths = files::under(&files::repository(""), "peg");
    assert!(paths.len() > Bundled::ALL.len());
    for path in paths {
        let text = files::read(&path);
        // A grammar that is there to show a syntax error must be one here too.
        let verdict = reader(&text);
        assert!(!verdict.contradicts(grammar.parse(&text).is_ok()), "the reader says {verdict:?} of {path:?}");
    }
}

#[test]
fn accepts_the_seeds_and_the_bundled_grammars_with_either_line_end() {
    let grammar = notation();
    for text in SEEDS.iter().copied().chain(Bundled::ALL.iter().map(|bundled| bundled.text)) {
        for text in [text, &text.replace('\n', "\r\n")] {
            assert_eq!(reader(text), Verdict::Accepted, "{text}");
            assert_eq!(grammar.parse(text).diagnostics(), [], "{text}");
        }
    }
}

fn change_tokens(rounds: usize) {
    let grammar = notation();
    let texts = SEEDS.iter().copied().chain([Bundled::named("json").unwrap().text]);
    assert_agreement(&grammar, mutate::mutations(&grammar, texts, 1).take(rounds).map(|(_, mutation)| mutation.text));
}

fn change_characters(rounds: usize) {
    let mut rng = Rng::with_seed(2);
    let draw = || {
        let seed = SEEDS[rng.usize(..SEEDS.len())].to_owned();
        (0..rng.u8(1..4)).fold(seed, |text, _| slip(&text, &mut rng))
    };
    assert_agreement(&notation(), std::iter::repeat_with(draw).take(rounds));
}

#[test]
fn agrees_with_the_reader_when_a_token_changes() {
    change_tokens(1000);
}

#[test]
fn agrees_with_the_reader_when_characters_change() {
    change_characters(1000);
}

#[test]
#[ignore = "slow without optimisation"]
fn and_on_many_more_changes() {
    change_tokens(20_000);
    change_characters(20_000);
}

#[test]
fn a_lone_carriage_return_ends_a_line() {
    let text = "// a\n/// b\npeg s -> { u8 }: t { 1 // }\n} ;\n@ // c\n(skip) rex A: ( ;\nrex B: [z-a] ;\n";
    let [unix, mac] = [text, &text.replace('\n', "\r")].map(|text| Source::new(text).check());
    assert_eq!(unix.diagnostics().count(), 3, "{unix}");
    assert_eq!(mac.to_string(), unix.to_string());
    for bundled in Bundled::ALL {
        let text = bundled.text.replace('\n', "\r");
        let count = |text: &str| Document::read(Source::new(text).input(), &mut Vec::new()).declarations.len();
        assert_eq!((count(&text), notation().parse(&text).is_ok()), (count(bundled.text), true), "{}", bundled.name);
    }
}

#[test]
fn an_action_ends_at_its_own_brace_whatever_tokens_it_has() {
    let tokens = r##"'\u{a0}' '\u{1_f}' '\x41' b'\x7d' '\'' '\\' '"' '}' '{' 'é' 'a 'r#a "}" "\"" r"\" br#"}"# cr"\" r#a for"\"" 1r"##;
    let (grammar, tokens) = (notation(), Vec::from_iter(tokens.split(' ')));
    for (first, second) in tokens.iter().flat_map(|first| tokens.iter().map(move |second| (first, second))) {
        let rust = format!("[{first},{second}]");
        let text = format!("peg a: 'b' {{{rust}}} ;");
        let document = Document::read(Source::new(&text).input(), &mut Vec::new());
        let action = &document.declarations[0].as_rule().unwrap().alternatives[0].action;
        assert_eq!(action.as_ref().map(|action| &action.text), Some(&rust));
        assert!(grammar.parse(&text).is_ok(), "{text}");
    }
}

#[test]
fn a_comment_can_start_inside_what_is_no_character() {
    for (text, is_valid) in [(r"peg a: b { '\u{/*0}' } ;", false), (r"peg a: b { '\u{/*0}' */ } } ;", true)] {
        assert_eq!((reader(text) == Verdict::Accepted, notation().parse(text).is_ok()), (is_valid, is_valid), "{text}");
    }
}

#[test]
fn arguments_are_handed_on_by_name() {
    let accepts = |rules: &str, text: &str| Grammar::new(rules).unwrap().parse(text).is_ok();
    // In another order, through an argument, and to the rule itself.
    let rules = "peg s: t<'a', 'b'> ; peg t<x, y>: twice<u> t? ; peg u<y, x>: y x ; peg twice<z>: z z ;";
    assert!(accepts(rules, "babababa") && !accepts(rules, "abab"));
    // A rule that is passed by name still takes the arguments that it is given there.
    let rules = "peg s: t<'a'> ; peg t<x>: x apply<many> ; peg apply<f>: f<'b'> ; peg many<x>: x+ ;";
    assert!(accepts(rules, "abb") && !accepts(rules, "aa"));

    let report = Grammar::new("peg s: t<'a'> ; peg t<x>: u ; peg u<x, y>: x y ;").unwrap_err();
    assert!(report.to_string().contains("`t` has no parameter `y` to hand on"), "{report}");
}

#[test]
fn declarations_have_fields() {
    let grammar = notation();
    let tree = grammar.parse("@(skip) rex A: 'a' | [b]+ ; peg c: d=A #e / c ** A ;");
    let [lexeme, rule] = tree.root().children().filter_map(|child| child.as_node()).collect::<Vec<_>>()[..] else {
        panic!("{tree}")
    };
    assert_eq!(["attributes", "name"].map(|field| lexeme.child(field).unwrap().text()), ["skip", "A"]);
    assert_eq!(lexeme.child("pattern").unwrap().kind(), "union");
    let first_items = rule.children_named("alternatives").filter_map(|child| child.as_node()?.child("items"));
    assert_eq!(first_items.map(|item| item.kind()).collect::<Vec<_>>(), ["field", "separated"]);
}
