//! Formatting is not refused, keeps the tree and the comments, and changes nothing the second time.

use fastrand::Rng;
use felys_grammar::format::{Formatter, Indent};
use felys_grammar::{Bundled, Event, Grammar, Tree};
use felys_tests::files;
use felys_tests::random::{self, RandomGrammar};
use pretty_assertions::assert_eq;

use super::Language;

/// JavaScript takes U+FEFF for a blank.
fn visible(text: &str) -> impl Iterator<Item = char> {
    text.chars().filter(|&character| !character.is_whitespace() && character != '\u{feff}')
}

/// A tree's nodes and tokens, and apart from those the visible characters of its trivia. This shares nothing with the
/// formatter's own check. It leaves out every comma that a closer follows.
pub fn contents(tree: &Tree<'_>) -> (Vec<String>, String) {
    let (mut parts, mut comments) = (Vec::<String>::new(), String::new());
    for event in tree.root().walk() {
        match event {
            Event::Token(token) if token.is_trivia() => comments.extend(visible(token.text())),
            Event::Token(token) if token.text().trim_matches(['\r', '\n']).is_empty() => {
                parts.push(token.kind().into())
            }
            Event::Token(token) => {
                let last = parts.iter().rposition(|part| !part.is_empty());
                if let Some(last) = last.filter(|&last| parts[last] == "," && matches!(token.text(), ")" | "]" | "}")) {
                    parts.remove(last);
                }
                parts.push(token.text().to_owned());
            }
            Event::Enter(node) => parts.push(format!("<{} {:?}", node.kind(), node.field())),
            Event::Leave(_) => parts.push(String::new()),
        }
    }
    (parts, comments)
}

/// Formats a valid text, and holds the result to all that is promised. Returns the refusal, if there is one.
#[track_caller]
pub fn check(grammar: &Grammar, formatter: &Formatter, text: &str) -> Result<String, String> {
    let tree = grammar.parse(text);
    let formatted = formatter.format(&tree).map_err(|errors| format!("{errors} in {text:?}"))?;
    let result = grammar.parse(&formatted);
    assert_eq!(contents(&tree), contents(&result), "{text:?} became {formatted:?}");
    assert_eq!(formatter.format(&result).as_ref(), Ok(&formatted), "{text:?}");
    Ok(formatted)
}

/// A text with one of these pieces of trivia in every gap that the grammar lets have it, whatever becomes of the tree.
fn with_trivia(grammar: &Grammar, text: &str, pieces: &[&str], rng: &mut Rng) -> String {
    let tokens = grammar.lex(text);
    let starts = tokens.iter().filter(|token| !token.is_trivia()).map(|token| token.span().start);
    let mut text = text.to_owned();
    for offset in starts.chain([tokens.text().len()]).rev() {
        let changed = format!("{}{}{}", &text[..offset], pieces[rng.usize(..pieces.len())], &text[offset..]);
        if grammar.parser().max_errors(1).parse(&changed).is_ok() {
            text = changed;
        }
    }
    text
}

/// Checks some samples of a grammar, as they are and with trivia, in several styles. Returns how many, and the refusals.
fn check_samples(grammar: &Grammar, query: &str, texts: &[String], pieces: &[&str], seed: u64) -> (usize, Vec<String>) {
    let (formatter, mut rng) = (Formatter::new(grammar.schema(), query).unwrap(), Rng::with_seed(seed));
    let (mut count, mut refusals) = (0, Vec::new());
    let has_tabs = grammar.lex("\t").iter().all(|token| token.is_trivia());
    for text in texts.iter().filter(|text| grammar.parser().max_errors(1).parse(text).is_ok()) {
        for text in [text.clone(), with_trivia(grammar, text, pieces, &mut rng)] {
            let indent = [Indent::Spaces(1), Indent::Spaces(4), Indent::Tab][rng.usize(..2 + usize::from(has_tabs))];
            let formatter = formatter.clone().with_width([1, 12, 30, 80][rng.usize(..4)]).with_indent(indent);
            refusals.extend(check(grammar, &formatter, &text).err().map(|refusal| format!("{seed}: {refusal}")));
            count += 1;
        }
    }
    (count, refusals)
}

const TRIVIA: [&str; 12] = [
    "/* a */",
    " /* b */ ",
    " // c\n",
    "\n// d\n",
    "\n\n/* e */\n\n",
    "/* f\n * g */",
    " # h\n",
    "\n  # i\n",
    " -- j\n",
    "--[[k]]",
    "\n",
    "  ",
];

fn check_random_grammars(make: fn(u64) -> RandomGrammar, seeds: std::ops::Range<u64>, refusals_allowed: usize) {
    let (mut count, mut refusals) = (0, Vec::new());
    for seed in seeds.clone() {
        let random = make(seed);
        let text =
            format!("{random}\n@(skip) rex LINE_NOTE: '//' [^\\n]* ;\n@(skip, shortest) rex NOTE: '/*' ANY* '*/' ;");
        let Ok(grammar) = Grammar::new(&text) else { continue };
        let texts = random.texts(seed, 12);
        let (checked, refused) = check_samples(&grammar, "", &texts, &TRIVIA, seed);
        count += checked;
        refusals.extend(refused.into_iter().take(1).map(|refusal| format!("{refusal}\n{text}")));
    }
    assert!(count > seeds.count(), "only {count} texts were valid");
    println!("{count} texts");
    assert!(
        refusals.len() <= refusals_allowed,
        "{} of {count} were refused:\n{}",
        refusals.len(),
        refusals.join("\n\n")
    );
}

#[test]
fn random_grammars_with_comments_in_every_gap() {
    check_random_grammars(random::grammar, 0..50, 0);
}

#[test]
fn random_grammars_with_modes_layout_and_raw_text() {
    check_random_grammars(random::contextual_grammar, 0..50, 0);
}

#[test]
fn random_grammars_with_aligned_lists() {
    check_random_grammars(random::aligned_grammar, 0..50, 0);
}

#[test]
#[ignore = "slow"]
fn many_more_random_grammars() {
    check_random_grammars(random::grammar, 50..400, 0);
    check_random_grammars(random::contextual_grammar, 50..400, 0);
    // A few trees depend on the columns of an aligned list that was tried and given up. Those texts are refused.
    check_random_grammars(random::aligned_grammar, 50..400, 3);
}

#[test]
fn the_bundled_languages_with_comments_in_every_gap() {
    for (seed, bundled) in (0..).zip(Bundled::ALL) {
        let grammar = bundled.grammar();
        let texts = Vec::from_iter(grammar.sampler().programs().take(10));
        assert_eq!(check_samples(&grammar, bundled.query, &texts, &TRIVIA, seed), (20, vec![]), "{}", bundled.name);
    }
}

#[test]
fn the_recipes_and_the_cases_with_comments_in_every_gap() {
    let cookbook = files::read(&files::repository("docs/cookbook.md"));
    let recipes = cookbook
        .split("```peg ")
        .skip(1)
        .filter_map(|block| Some(block.split_once('\n')?.1.split_once("```")?.0.to_owned()));
    let folders = ["tests/cases", "tests/layouts"].map(|folder| files::under(&files::repository(folder), "peg"));
    let mut refusals = Vec::new();
    for (seed, text) in (0..).zip(recipes.chain(folders.iter().flatten().map(|path| files::read(path)))) {
        let grammar = Grammar::new(&text).unwrap();
        let texts = Vec::from_iter(grammar.sampler().programs().take(6));
        let (count, refused) = check_samples(&grammar, "", &texts, &TRIVIA, seed);
        assert!(count > 0, "{text}");
        refusals.extend(refused.into_iter().map(|refusal| format!("{refusal}\n{text}")));
    }
    assert!(refusals.is_empty(), "{}", refusals.join("\n\n"));
}

#[test]
fn any_depth_takes_little_stack_and_linear_space() {
    const DEPTH: usize = 5_000;
    let lists = files::read(&files::repository("tests/cases/nested-lists.peg"));
    let cases = [
        (Language::bundled("json"), format!("{}1{}", "[".repeat(DEPTH), "]".repeat(DEPTH))),
        (Language::bundled("lua"), format!("{}{}", "do ".repeat(DEPTH), "end ".repeat(DEPTH))),
        (Language::bundled("lua"), format!("x = a{}", " + b.c():d() .. e".repeat(DEPTH))),
        (Language::bundled("fy"), format!("a{};", ".b()".repeat(DEPTH))),
        (Language::new(&lists, ""), format!("{}a", "-  ".repeat(DEPTH))),
    ];
    let small_stack = std::thread::Builder::new().stack_size(256 << 10);
    let work =
        move || cases.iter().for_each(|(language, text)| assert!(language.format(text).len() < 300 * text.len()));
    small_stack.spawn(work).unwrap().join().unwrap();
}
