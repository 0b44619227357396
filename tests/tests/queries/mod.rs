//! Queries: against a naive matcher, against Python's `ast`, and at their limits.

mod naive;

use fastrand::Rng;
use felys_grammar::query::{MatchError, Query};
use felys_grammar::{Bundled, Element, Event, Grammar, Tree};
use felys_tests::{corpus, random};
use naive::Pattern;
use pretty_assertions::assert_eq;

const CALLS: &str = r"
    @(skip) rex SPACE: [ \n]+ ;
    @(skip) rex NOTE: '#' [a-z]* ;
    rex NAME: [a-z]+ ;
    rex N: [0-9]+ ;
    rex BANG: '!' ;
    peg all: (statement ';')* ;
    peg statement: 'Let'i name=NAME ('=' value=expr)? #let / NAME<'show'> '!' expr #show / expr ;
    peg expr: callee=expr '(' arguments=expr ** ',' ')' #call / NAME #name / N #number ;
";

/// Each match as its captures' texts.
fn found(query: &str, text: &str) -> String {
    let grammar = Grammar::new(CALLS).unwrap();
    let (query, tree) = (Query::new(grammar.schema(), query).unwrap(), grammar.parse(text));
    let matches = query.matches(tree.root()).map(|found| {
        found.unwrap().captures().iter().map(|capture| capture.element.text()).collect::<Vec<_>>().join(" ")
    });
    matches.collect::<Vec<_>>().join(" | ")
}

#[test]
fn each_form_of_pattern_matches() {
    for (query, text, expected) in [
        ("(call)", "f(g(1));", "f(g(1)) | g(1)"),
        ("(expr) @e", "f(1);", "f(1) | f | 1"),
        ("(let name: (NAME) @n !value)", "let a = 1; let b;", "b"),
        ("(call arguments: (_) @a)", "f(a, 2);", "a | 2"),
        ("(call _ @a . \")\")", "f(a);", "a"),
        ("(call (number)+ @run)", "f(1, 2, a, 3);", "1 2 | 3"),
        ("(call callee: (_) @f (number)? @n)", "f(a); g(1);", "f | g 1"),
        ("(call . (_) . (_) @first)", "f(a, b);", "a"),
        ("(call (_) @last .)", "f(a, b);", "b"),
        ("((NOTE)* @note . (let) @let)", "x; #a\n#b\nlet a; x; let b;", "#a #b let a | let b"),
        ("[(N) \"LET\" \"!\"] @t", "let a = 1; show! 2;", "let | 1 | ! | 2"),
        ("(_ \"show\" @soft)", "show! a;", "show"),
        ("(ERROR) @e", "f(a) = = ; b;", "= ="),
        ("(call (MISSING \")\")) @c", "f(a; g(b);", "f(a"),
        ("((NAME) @a (#eq? @a \"b\"))", "a; b;", "b"),
        ("(call arguments: (_) @a arguments: (_) @b (#eq? @a @b))", "f(a, b, a);", "a a"),
        ("((NAME) @a (#not-match? @a \"^\\w$\"))", "a; bb;", "bb"),
        ("((NAME) @a (#not-any-of? @a \"a\" \"c\"))", "a; b; c;", "b"),
        ("((call (number)+ @n) (#eq? @n \"1\"))", "f(1, 2); f(1, 1);", "1 1"),
        ("((call (number)+ @n) (#any-not-eq? @n \"1\"))", "f(1, 2); f(1, 1);", "1 2"),
        ("\u{feff}; two\r(N) @n ; patterns\n(NAME) @m", "a; 1;", "a | 1"),
    ] {
        assert_eq!(found(query, text), expected, "{query}");
    }
}

#[test]
fn a_mistake_is_named_with_its_place_and_a_cure() {
    let (grammar, deep) = (Grammar::new(CALLS).unwrap(), "(".repeat(100_000));
    for (query, place, said) in [
        ("(cal)", "cal", "no node or token is a `cal`; did you mean `call`?"),
        ("(call calee: (_))", "calee", "the grammar has no field `calee`; did you mean `callee`?"),
        ("\"shwo\"", "\"shwo\"", "the grammar has no literal `shwo`; did you mean `show`?"),
        ("(call name: (NAME))", "(NAME)", "`call` never has the field `name`; its fields are arguments, callee"),
        (
            "(let value: (NAME))",
            "(NAME)",
            "the field `value` of `let` never holds this; it can hold call, name, number",
        ),
        ("(name (N))", "(N)", "`name` never has this as a child; it can hold NAME"),
        ("(let value: (_) name: (_))", "(let value: (_) name: (_))", "`let` never has these children in this order"),
        ("(let name: _ name: _)", "(let name: _ name: _)", "`let` never has these children in this order"),
        ("(let !name)", "(let !name)", "`let` always has the field `name`"),
        ("(NAME (N))", "(NAME (N))", "a token has no children"),
        ("(MISSING call)", "(MISSING call)", "only a token can be missing"),
        ("((N) @number (#eq? @numbr \"1\"))", "numbr", "this pattern has no capture `@numbr`; did you mean `number`?"),
        ("((N) @n (#mach? @n \"1\"))", "mach?", "there is no predicate `#mach?`; did you mean `match?`?"),
        ("((N) @n (#match? @n \"(\"))", "\"(\"", "this is no regular expression: unclosed group"),
        ("((N) @n (#eq? @n))", "(#eq? @n)", "`#eq?` takes a capture, and then a string or another capture"),
        ("(N) @n (#eq? @n \"1\")", "(#eq? @n \"1\")", "this predicate belongs to no pattern"),
        ("(call (N)", "(", "this `(` is never closed"),
        ("call", "call", "`call` needs parentheses"),
        ("[]", "[]", "there is no pattern in this"),
        (&deep, "(", "this is over the limit of 64 levels"),
    ] {
        let errors = Query::new(grammar.schema(), query).unwrap_err();
        let error = &errors.diagnostics()[0];
        assert!(["bad-query", "unknown-name", "impossible-pattern"].contains(&error.code));
        let message = format!("{}; {}", error.message, error.help.as_deref().unwrap_or_default());
        assert!(message.starts_with(said) && query[error.span.clone()] == *place, "{message} at {:?}", error.span);
    }
}

#[test]
fn the_schema_says_what_each_field_holds() {
    let grammar = Grammar::new(CALLS).unwrap();
    let schema = grammar.schema();
    let kind = |name| schema.node_kind(name).unwrap();
    let slots = |name| -> Vec<_> {
        let slots = schema.slots(kind(name)).unwrap();
        slots
            .map(|it| {
                (it.field(), it.is_required(), it.is_multiple(), it.node_kinds().count(), it.token_kinds().count())
            })
            .collect()
    };
    let field = |name| schema.field(name).ok();
    assert_eq!(
        slots("let"),
        [(None, true, true, 0, 2), (field("name"), true, false, 0, 1), (field("value"), false, false, 3, 0)]
    );
    assert_eq!(slots("call")[1..], [(field("callee"), true, false, 3, 0), (field("arguments"), false, true, 3, 0)]);
    assert_eq!(
        Vec::from_iter(schema.rule_kinds("statement").unwrap()),
        ["let", "show", "call", "name", "number"].map(kind)
    );
    assert_eq!(schema.rule_kinds("exp").err().unwrap().nearest(), Some("expr"));
}

/// Returns how many matches agreed, and how many patterns were rightly refused.
fn compare(tree: &Tree<'_>, others: &[Tree<'_>], rng: &mut Rng) -> [usize; 2] {
    let elements = tree.root().walk().filter_map(|event| match event {
        Event::Enter(node) => Some(Element::Node(node)),
        Event::Token(token) => Some(Element::Token(token)).filter(|_| rng.u8(..4) == 0),
        Event::Leave(_) => None,
    });
    let elements: Vec<_> = elements.collect();
    let pattern = Pattern::like(elements[rng.usize(..elements.len())], rng, 2);
    let query = Query::new(tree.schema(), &pattern.to_string());
    let mut counts = [0, 0];
    for tree in [tree, &others[rng.usize(..others.len())]].into_iter().filter(|_| pattern.has_captures()) {
        let mut expected = pattern.matches(tree.root());
        match &query {
            Ok(query) => {
                for found in query.matches(tree.root()) {
                    let captures: Vec<_> = found.unwrap().captures().iter().map(|it| (it.name, it.element)).collect();
                    let index = expected.iter().position(|each| *each == captures);
                    expected.swap_remove(index.unwrap_or_else(|| panic!("{pattern} in {tree} gives {captures:?}")));
                    counts[0] += 1;
                }
            }
            Err(errors) if errors.diagnostics()[0].code != "impossible-pattern" => panic!("{pattern}: {errors}"),
            // One part that cannot match is enough for a refusal.
            Err(_) if !pattern.needs_every_part() => continue,
            Err(_) => counts[1] += 1,
        }
        assert!(expected.is_empty(), "{pattern} in {tree} lacks {expected:?}: {query:?}");
    }
    counts
}

#[test]
fn random_patterns_match_as_the_naive_matcher_says() {
    let (mut rng, mut counts) = (Rng::with_seed(0), [0, 0]);
    let mut try_on = |grammar: &Grammar, texts: &[String], patterns: usize| {
        let is_small = |tree: &Tree| tree.root().descendants().all(|node| node.children().count() <= 6);
        let trees: Vec<_> = texts.iter().map(|text| grammar.parse(text)).filter(is_small).collect();
        for tree in trees.iter().cycle().take(patterns) {
            let found = compare(tree, &trees, &mut rng);
            counts = [counts[0] + found[0], counts[1] + found[1]];
        }
    };
    let texts = ["f(a, 1); #c\n#d\nlet x = g(h(2))(3);", "a; 1; b;", "let a; f(1, #x\n2,; = b;"].map(str::to_owned);
    try_on(&Grammar::new(&CALLS.replace("'Let'i", "'let'")).unwrap(), &texts, 1000);
    for seed in 0..100 {
        let random = random::grammar(seed);
        if let Ok(grammar) = Grammar::new(&random.to_string()) {
            try_on(&grammar, &random.texts(seed, 12), 30);
        }
    }
    println!("{} matches agree, and {} refusals", counts[0], counts[1]);
    assert!(counts[0] > 5000 && counts[1] > 10, "{counts:?}");
}

#[test]
fn deep_and_wide_trees_and_ambiguous_patterns_are_no_trouble() {
    let json = Bundled::named("json").unwrap().grammar();
    let count = |query: &str, text: &str| {
        let (query, tree) = (Query::new(json.schema(), query).unwrap(), json.parse(text));
        query.matches(tree.root()).map(|found| found.map(|found| found.captures().len())).collect::<Result<Vec<_>, _>>()
    };
    let (deep, wide) = ("[".repeat(50_000) + &"]".repeat(50_000), format!("[{}1]", "1,".repeat(50_000)));
    assert_eq!(count("(array (array) @a)", &deep).unwrap().len(), 49_999);
    assert_eq!(count("(array (_)* @all)", &wide).unwrap(), [50_001]);
    assert_eq!(count("(array (_) @a . (_) @b)", &wide).unwrap().len(), 50_000);
    assert_eq!(count("(array (_) @a (array) @b)", &wide).unwrap(), [0; 0]);
    let hundred = format!("[{}1]", "1,".repeat(99));
    assert_eq!(count(&format!("(array {} (array))", "((_)* (_)?)* ".repeat(20)), &hundred).unwrap(), [0; 0]);
    let error = count(&format!("(array {})", "(_) @a ".repeat(40)), &hundred).unwrap_err();
    assert!(matches!(error, MatchError::TooMany { .. }) && error.to_string().contains("at 1:1"), "{error}");
}

#[test]
fn a_query_runs_only_on_trees_of_its_grammar() {
    let [one, same, other] = ["json", "json", "lua"].map(|name| Bundled::named(name).unwrap().grammar());
    let query = Query::new(one.schema(), "(array)").unwrap();
    assert!(query.matches(same.parse("[]").root()).next().unwrap().is_ok());
    assert_eq!(query.matches(other.parse("").root()).next().unwrap().unwrap_err(), MatchError::OtherGrammar);
}

/// `searches` in `scripts/python_oracle.py` asks the same of `ast`.
const SEARCHES: &str = r#"
    (function !returns !decorators body: (block . (NEWLINE)? . (INDENT)? . (expression_statement (string) @docstring)))
    (call callee: (name) @callee arguments: (keyword) @keyword (#match? @callee "^[a-m]"))
    (assign targets: (attribute value: (name) @self) (#eq? @self "self"))
    (class (decorator value: (name) @decorator)+)
    (comparison . (name) @left . operands: (name) @right . (#not-eq? @left @right))
    (raise exception: [(name) @type (call callee: (name) @type)] (#any-of? @type "TypeError" "KeyError"))
"#;

#[test]
#[ignore = "needs Python 3.11"]
fn searches_of_the_standard_library_find_what_ast_does() {
    let python = Bundled::named("python").unwrap().grammar();
    let (query, mut files) = (Query::new(python.schema(), SEARCHES).unwrap(), corpus::python());
    files.retain(|file| !file.text.contains('\r') && python.parse(&file.text).is_ok());
    let answers = corpus::ask_python("searches", files.iter().map(|file| &*file.text));
    assert_eq!(answers.len(), files.len());
    let mut total = 0;
    for (file, expected) in files.iter().zip(answers).filter(|(_, answer)| answer != "rejected") {
        let tree = python.parse(&file.text);
        let captures = query.matches(tree.root()).flat_map(|found| found.unwrap().captures().to_vec());
        let mut found: Vec<_> = captures.map(|it| format!("{}@{}", it.name, it.element.span().start)).collect();
        found.sort();
        assert_eq!(found, Vec::from_iter(expected.split_whitespace()), "{}", file.path.display());
        total += found.len();
    }
    println!("{total} captures agree in {} files", files.len());
    assert!(total > 10_000);
}
