//! `examples/haskell.peg` on the layout rule, and on the libraries of Hugs.

use std::collections::BTreeMap;
use std::path::Path;

use felys_grammar::Grammar;
use felys_tests::files;
use pretty_assertions::assert_eq;
use regex::Regex;

/// What a module may use beyond Haskell 98, and how that looks at its first error, which a `‸` marks.
const EXTENSIONS: [(&str, &str); 8] = [
    ("the foreign function interface", r"(?m)^\s*‸?foreign\b.*‸?"),
    ("the primitives and restricted synonyms of Hugs", r"(?m)^‸?primitive\b.*|^\s+‸in \w+\s+::"),
    ("explicit `forall`", r"\bforall [\w ]+‸\."),
    ("classes with several parameters", r"(?m)^\s*(class|instance)\b.*‸[\w(]|\w \w+ \w+(,.*)?\)? ‸=>"),
    ("data types with no constructors", r"(?m)^data [\w ]+(--.*)?\s+‸"),
    ("`(:)` in a list of exports", r"\(‸:\),"),
    ("a `do` that is not indented further than its `let`", r"let \w+ = do\s+\w+\s+‸"),
    ("the C preprocessor", r"(?m)^‸?#"),
];

fn haskell() -> Grammar {
    Grammar::load(files::repository("examples/haskell.peg")).unwrap()
}

/// The kinds of the nodes, nested.
fn outline(node: felys_grammar::Node<'_>) -> String {
    let children = String::from_iter(node.children().filter_map(|child| child.as_node()).map(outline));
    format!("({}{children})", node.kind())
}

#[test]
fn layout_means_what_braces_do() {
    let grammar = haskell();
    for (laid_out, braced) in [
        ("module M where\nf = a\ng = b", "module M where { f = a; g = b }"),
        ("f = let a = 1; b = 2\n        c = 3 in a", "f = let { a = 1; b = 2; c = 3 } in a"),
        ("f = (case x of A -> 1) + 2", "f = (case x of { A -> 1 }) + 2"),
        (
            "f = do\n  a <- b\n  let c = a\n      d = c\n  e\n    c\n  where e = 1",
            "f = do { a <- b; let { c = a; d = c }; e c } where { e = 1 }",
        ),
        (
            "f x = case x of\n\tA | a -> 1\n\t  | b -> 2\n        B -> 3\n  where\ng = 1",
            "{ f x = case x of { A | a -> 1 | b -> 2; B -> 3 } where {}; g = 1 }",
        ),
        ("data T = T {\n  a :: Int {- a {- nested -} comment -}\n} deriving Eq", "data T = T { a :: Int } deriving Eq"),
    ] {
        let [laid_out, braced] =
            [laid_out, braced].map(|text| outline(grammar.parse(text).into_result().unwrap().root()));
        assert_eq!(laid_out, braced);
    }
    assert_eq!(grammar.parse("f = do\n    a <- b\n   c <- d\n    e").diagnostics()[0].code, "misaligned-line");
}

/// The program in a literate script, with its lines and columns.
fn without_prose(text: &str) -> String {
    let mut is_code = false;
    let program = text.lines().map(|line| {
        let was_code = is_code;
        is_code = line.starts_with("\\begin{code}") || is_code && !line.starts_with("\\end{code}");
        match line.strip_prefix('>') {
            _ if was_code && is_code => format!("{line}\n"),
            Some(code) => format!(" {code}\n"),
            None => "\n".to_owned(),
        }
    });
    program.collect()
}

#[test]
#[ignore = "needs Debian's libhugs-*-bundled"]
fn each_module_of_hugs_is_accepted_or_uses_an_extension() {
    let (grammar, mut counts) = (haskell(), BTreeMap::new());
    let extensions = EXTENSIONS.map(|(name, pattern)| (name, Regex::new(pattern).unwrap()));
    for path in ["hs", "lhs"].iter().flat_map(|extension| files::under(Path::new("/usr/lib/hugs"), extension)) {
        let mut text = String::from_iter(std::fs::read(&path).unwrap().into_iter().map(char::from));
        if path.extension().is_some_and(|extension| extension == "lhs") {
            text = without_prose(&text);
        }
        let tree = grammar.parser().max_errors(1).parse(&text);
        let verdict = tree.diagnostics().first().map_or("accepted", |error| {
            let marked = format!("{}‸{}", &text[..error.span.start], &text[error.span.start..]);
            let covers_error = |found: regex::Match<'_>| found.as_str().contains('‸');
            let extension = extensions.iter().find(|(_, pattern)| pattern.find_iter(&marked).any(covers_error));
            extension
                .unwrap_or_else(|| panic!("{}", tree.render(&path.display().to_string(), felys_grammar::Color::Never)))
                .0
        });
        *counts.entry(verdict).or_insert(0) += 1;
    }
    println!("{counts:#?}");
    assert!(counts["accepted"] > 500);
}
