//! Random programs: that the grammar accepts them, how they vary, what a cover reaches, and what other parsers say.

use std::collections::HashSet;

use felys_grammar::{Bundled, Element, Event, Grammar};
use felys_tests::corpus::{self, Verdict};
use felys_tests::{files, random};
use pretty_assertions::assert_eq;

fn bundled(name: &str) -> Grammar {
    Bundled::named(name).unwrap().grammar()
}

fn programs(grammar: &Grammar, count: usize) -> Vec<String> {
    let programs: Vec<String> = grammar.sampler().programs().take(count).collect();
    assert_eq!(programs.len(), count);
    programs.iter().for_each(|program| assert_eq!(grammar.parse(program).diagnostics(), [], "{program}"));
    programs
}

fn length(grammar: &Grammar, program: &str) -> usize {
    grammar.lex(program).iter().filter(|token| !token.is_trivia()).count()
}

/// The kinds of node and of token in some programs.
fn kinds(grammar: &Grammar, programs: &[String]) -> HashSet<String> {
    let mut kinds = HashSet::new();
    for program in programs {
        kinds.extend(grammar.parse(program).root().walk().filter_map(|event| match event {
            Event::Enter(node) => Some(Element::Node(node).kind().to_owned()),
            Event::Token(token) => Some(token.kind().to_owned()),
            _ => None,
        }));
    }
    kinds
}

#[test]
fn the_bundled_grammars_give_varied_programs_and_are_covered() {
    for Bundled { name, text, .. } in Bundled::ALL {
        let grammar = bundled(name);
        assert!(programs(&grammar, 50).iter().collect::<HashSet<_>>().len() >= 40, "{name}");
        let cover = grammar.sampler().cover();
        assert_eq!(Vec::from_iter(cover.missed.iter().map(|missed| &missed.text)), [""; 0], "{name}");
        assert!(cover.programs.len() <= cover.alternatives / 2, "{name} takes {}", cover.programs.len());

        // The trees of the real parser have every label but those of mistakes, as the grammar of grammars finds them.
        let (reached, notation) = (kinds(&grammar, &cover.programs), bundled("peg"));
        for event in notation.parse(text).root().walk() {
            let Event::Enter(node) = event else { continue };
            let is_mistake = node.children_named("attributes").any(|one| one.text().starts_with("error("));
            let label = node.child("label").filter(|_| !is_mistake);
            assert!(label.is_none_or(|label| reached.contains(label.text())), "{name}: {label:?}");
        }
    }
}

#[test]
fn every_kind_of_token_is_written_in_the_cases_and_the_cookbook() {
    let cookbook = files::read(&files::repository("docs/cookbook.md"));
    let recipes =
        cookbook.split("```peg").skip(1).map(|block| block.split_once('\n').unwrap().1.split("```").next().unwrap());
    let cases = files::under(&files::repository("tests/cases"), "peg");
    let texts = recipes.map(str::to_owned).chain(cases.iter().map(|path| files::read(path)));
    for text in texts.filter(|text| !text.contains("import \"")) {
        let grammar = Grammar::new(&text).unwrap();
        let (reached, warnings) = (kinds(&grammar, &programs(&grammar, 60)), felys_grammar::Source::new(&text).check());
        let model = grammar.model();
        let mut lexemes = model.kinds.iter().skip(1).filter(|kind| !kind.trivia && kind.literal.is_none());
        let absent = lexemes.find(|kind| !reached.contains(&kind.name) && !warnings.to_string().contains(&kind.name));
        assert_eq!(absent.map(|kind| &kind.name), None, "{text}");
    }
}

#[test]
fn a_grammar_that_accepts_a_short_text_gives_programs() {
    let (mut accepting, mut sampled) = (0, 0);
    for seed in 0..80 {
        let random = random::grammar(seed);
        let grammar = Grammar::new(&random.to_string()).unwrap();
        if random.texts(seed, 12).iter().any(|text| grammar.parse(text).is_ok()) {
            accepting += 1;
            sampled += grammar.sampler().size(10).programs().take(1).filter(|text| grammar.parse(text).is_ok()).count();
        }
    }
    assert!(accepting > 25 && sampled * 100 >= accepting * 95, "{sampled} of {accepting}");
}

/// If this changes, so do the programs that users get from their seeds.
#[test]
fn a_seed_gives_the_same_programs_everywhere() {
    let grammar =
        Grammar::new("@(skip) rex S: ' ' ; rex N: [0-9]+ ; peg e: e ('+' / '*') t / t ; peg t: '(' e ')' / N ;");
    let grammar = grammar.unwrap();
    let of = |seed| Vec::from_iter(grammar.sampler().seed(seed).size(9).programs().take(3));
    assert_eq!(of(1), ["(((2610)) * 5)", "((((2)) * 1))", "4 * 332 + 1 * 12"]);
    assert_ne!(of(1), of(2));
}

#[test]
fn programs_keep_to_their_size() {
    for (name, size) in [("json", 10), ("json", 5000), ("lua", 30), ("python", 2000)] {
        let grammar = bundled(name);
        let lengths =
            Vec::from_iter(grammar.sampler().size(size).programs().take(10).map(|text| length(&grammar, &text)));
        let longest = *lengths.iter().max().unwrap();
        assert!(size / 2 <= longest && longest <= size + size / 4, "{name}: {lengths:?}");
    }
}

#[test]
fn a_run_of_one_token_fills_a_program_only_if_nothing_else_can() {
    let semicolons = |rules: &str| programs(&Grammar::new(rules).unwrap(), 50).concat().matches(';').count() / 50;
    assert!(semicolons("peg s: ';'* ('a' 'b')* ';'* ;") < 5 && semicolons("peg s: 'a' ';'* ;") > 20);
}

#[test]
fn sampling_can_start_from_another_rule() {
    let lua = bundled("lua");
    assert!(lua.sampler().rule("arguments").is_err());
    assert!(
        lua.sampler()
            .rule("table")
            .unwrap()
            .programs()
            .take(20)
            .all(|text| text.starts_with('{') && text.ends_with('}'))
    );
}

#[test]
fn a_cover_names_what_it_cannot_reach() {
    let text = "peg s: 'a' / 'a' 'b' / !'c' t / 'd' &u 'e' ;\npeg t: 'c' / 'f' ; peg u: 'e' ; peg other: 'g' ;";
    let cover = Grammar::new(text).unwrap().sampler().cover();
    let missed = Vec::from_iter(
        cover.missed.iter().map(|one| format!("{} {} {}", one.location, one.rule, &text[one.span.clone()])),
    );
    assert_eq!((missed, cover.alternatives), (vec!["1:14 s 'a' 'b'".to_owned(), "2:8 t 'c'".to_owned()], 6));
    assert_eq!(HashSet::<&str>::from_iter(cover.programs.iter().map(String::as_str)), HashSet::from(["a", "f", "de"]));
}

#[test]
fn hopeless_grammars_end_on_a_small_stack() {
    let doubling: String = (0..40).map(|rule| format!("peg r{rule}: r{0} r{0} ;", rule + 1)).collect();
    let chain: String = (0..3000).map(|rule| format!("peg r{rule}: r{} 'a'? ;", rule + 1)).collect();
    for text in [
        "peg s: 'a'* 'a' ;".to_owned(),
        "peg s: &'a' 'b' s? ;".to_owned(),
        format!("{doubling} peg r40: 'a' ;"),
        format!("{doubling} peg r40: () ;"),
        format!("{chain} peg r3000: 'b' ;"),
    ] {
        let run = move || {
            let _ = felys_grammar::Source::new(&text).check();
            let grammar = Grammar::new(&text).unwrap();
            (grammar.sampler().programs().next(), grammar.sampler().cover().programs)
        };
        let thread = std::thread::Builder::new().stack_size(1 << 20).spawn(run).unwrap();
        assert_eq!(thread.join().unwrap(), (None, Vec::new()));
    }
}

#[test]
fn another_parser_accepts_all_the_json() {
    for program in programs(&bundled("json"), 1000) {
        // RFC 8259 leaves the range of numbers to each reader.
        let error = serde_json::from_str::<serde_json::Value>(&program).err().map(|error| error.to_string());
        assert!(error.as_ref().is_none_or(|error| error.contains("out of range")), "{program}: {error:?}");
    }
}

fn assert_mostly_accepted(programs: &[String], verdicts: Vec<Verdict>) {
    let refused = Vec::from_iter(programs.iter().zip(verdicts).filter(|(_, verdict)| *verdict != Verdict::Accepted));
    refused.iter().for_each(|(program, verdict)| println!("{program}\n-- {verdict:?}\n"));
    println!("{} of {} are accepted", programs.len() - refused.len(), programs.len());
    assert!(refused.len() * 20 <= programs.len());
}

#[test]
#[ignore = "needs Lua 5.5"]
fn luac_accepts_the_syntax_of_the_lua() {
    let lua = bundled("lua");
    // `luac` stops at a stray `break`, `goto` or `...`, at a repeated label, at an unknown attribute and at a name that a
    // `global` leaves out, and so would hide an error of syntax further on. Each is put in a form that needs no
    // context.
    let without_context = |program: &String| {
        let (mut edits, mut text) = (Vec::new(), program.clone());
        for event in lua.parse(program).root().walk() {
            let Event::Enter(node) = event else { continue };
            edits.extend(match node.kind() {
                _ if node.ancestors().any(|outer| outer.id() != node.id() && outer.kind().starts_with("global")) => {
                    None
                }
                "break" | "goto" | "label" | "global" | "global_function" => Some((node.span(), " do end ")),
                "local" => node.child("attribute").map(|attribute| (attribute.span(), "const")),
                "vararg" => Some((node.span(), " nil ")),
                "local_variable" if node.child("attribute").is_some() => Some((node.span(), " unique <const> ")),
                _ => None,
            });
        }
        edits.into_iter().rev().for_each(|(span, new)| text.replace_range(span, new));
        text
    };
    let programs = programs(&lua, 1000);
    let plain = corpus::lua_verdicts(programs.iter().map(String::as_str));
    let count = |wanted: fn(&&Verdict) -> bool| plain.iter().filter(wanted).count();
    let (accepted, rejected) =
        (count(|one| **one == Verdict::Accepted), count(|one| matches!(one, Verdict::Rejected(_))));
    println!("as they are, {accepted} are accepted and {rejected} have an error of syntax");
    let programs = Vec::from_iter(programs.iter().map(without_context));
    assert_mostly_accepted(&programs, corpus::lua_verdicts(programs.iter().map(String::as_str)));
}

#[test]
#[ignore = "needs Python 3.11, and node with the packages of tests/javascript"]
fn tomllib_and_acorn_find_few_errors_of_syntax() {
    let (toml, javascript) = (programs(&bundled("toml"), 1000), programs(&bundled("javascript"), 1000));
    for verdicts in [
        corpus::toml_verdicts(toml.iter().map(String::as_str)),
        corpus::javascript_verdicts(javascript.iter().map(String::as_str)),
    ] {
        let accepted = verdicts.iter().filter(|&one| *one == Verdict::Accepted).count();
        let rejected = Vec::from_iter(verdicts.iter().filter(|one| matches!(one, Verdict::Rejected(_))));
        println!("{accepted} are accepted and {} have an error of syntax", rejected.len());
        assert!(rejected.len() <= 100, "{rejected:#?}");
    }
}

#[test]
#[ignore = "needs Python 3.11"]
fn python_accepts_the_python() {
    let programs = programs(&bundled("python"), 1000);
    assert_mostly_accepted(&programs, corpus::python_verdicts(programs.iter().map(String::as_str)));
}

#[test]
fn samples_reach_the_rules_that_lie_deep() {
    let grammar = Grammar::new(
        "@(skip) rex S: ' ' ; rex ID: [a-z]+ ;
         peg file: item* ;
         peg item: 'use' path ';' / 'struct' ID '{' field ** ',' '}' / 'enum' ID '{' path ** ',' '}'
             / 'type' ID '=' type ';' / 'fn' ID '(' field ** ',' ')' ('->' type)? block ;
         peg field: ID ':' type ; peg path: ID ++ '::' ; peg type: '&' type / '(' type ** ',' ')' / path ;
         peg block: '{' statement* '}' ;
         peg statement: ';' / item / 'let' ID (':' type)? '=' value ';' #let / value ';' ;
         peg value: value '+' atom / atom ;
         peg atom: path / '(' value ')' / 'if' '(' value ')' block ('else' block)? #if ;",
    );
    let grammar = grammar.unwrap();
    let programs = programs(&grammar, 300);
    let count =
        |kind| programs.iter().filter(|&text| kinds(&grammar, std::slice::from_ref(text)).contains(kind)).count();
    assert!(count("let") >= 30 && count("if") >= 15, "{} {}", count("let"), count("if"));
}
