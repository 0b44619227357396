//! What a compiler or a linter needs of a tree.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::collections::{BTreeSet, HashMap, HashSet};
use std::error::Error;

use felys_grammar::{Bundled, Diagnostic, Element, Event, Grammar, Node, OwnedTree, TraceAction};
use pretty_assertions::assert_eq;

const SETTINGS: &str = "
    @(skip) rex SPACE: [ \\n]+ ;
    rex NAME: [a-z]+ ;
    rex NUMBER: [0-9]+ ;
    peg settings: setting* ;
    peg setting: key=NAME '=' values=value ++ ',' ';' ;
    peg value: NUMBER #number / '(' inner=value ')' #group / NAME<'none'> #none ;
";

fn settings() -> Grammar {
    Grammar::new(SETTINGS).unwrap()
}

#[test]
fn an_owned_tree_outlives_its_text_its_grammar_and_its_thread() {
    let tree: OwnedTree = settings().parse(&String::from("a = 1, (2);")).named("a.txt").into_owned();
    let copy = tree.clone();
    assert_eq!(copy.root(), tree.root());
    let shown = std::thread::spawn(move || (copy.to_string(), copy.name().map(str::to_owned))).join().unwrap();
    assert_eq!(shown, (settings().parse("a = 1, (2);").to_string(), Some("a.txt".to_owned())));
    assert_eq!(tree.tree().tokens().iter().map(|token| token.text()).collect::<String>(), tree.text());
    assert_eq!(tree.errors([Diagnostic::error("odd", "it is odd", 4..5)]).to_string(), "a.txt:1:5: it is odd");
}

#[test]
fn every_failure_goes_through_the_question_mark_and_says_where() {
    struct Number;
    impl TryFrom<Node<'_>> for Number {
        type Error = ();
        fn try_from(node: Node<'_>) -> Result<Self, ()> {
            if node.kind() == "number" { Ok(Self) } else { Err(()) }
        }
    }
    type Outcome = Result<(), Box<dyn Error + Send + Sync>>;
    let failure = |run: &dyn Fn(&Grammar) -> Outcome| run(&settings()).unwrap_err().to_string();
    assert_eq!(
        failure(&|grammar| Ok(grammar.parse("a = 1;\nb 2;\nc = 3").named("x.txt").checked().map(|_| ())?)),
        "x.txt:2:3: expected `=`, found `2`\nx.txt:3:6: expected `;` or `,`, found the end of the input"
    );
    assert_eq!(
        failure(&|grammar| Ok(grammar.parser().try_rule("valeu").map(|_| ())?)),
        "there is no rule to start from called `valeu`: did you mean `value`?"
    );
    assert!(failure(&|_| Ok("pyhton".parse::<Bundled>().map(|_| ())?)).ends_with("did you mean `python`?"));
    let cast = failure(&|grammar| Ok(grammar.parse("\n a = 1;").node_at(2).cast::<Number>().map(|_| ())?));
    assert_eq!(cast, "2:2: expected `Number`, found a `setting` node");
    let own = Diagnostic::warning("unused-key", "`a` is never read", 1..2);
    assert_eq!(settings().parse(" a = 1;").named("x").errors([own]).to_string(), "x:1:2: warning: `a` is never read");
    assert!(settings().parse("a = 1;").checked().is_ok());
}

#[test]
fn a_node_of_another_kind_has_its_own_code() {
    struct Never;
    impl TryFrom<Node<'_>> for Never {
        type Error = ();
        fn try_from(_: Node<'_>) -> Result<Self, ()> {
            Err(())
        }
    }
    let errors = settings().parse("").root().cast::<Never>().err().unwrap();
    assert_eq!(errors.diagnostics()[0].code, "unexpected-node");
}

#[test]
fn names_have_numbers_and_a_misspelt_one_is_an_error() {
    let grammar = settings();
    let (schema, tree) = (grammar.schema(), grammar.parse("a = 1, none;"));
    let kinds: Vec<_> = schema.node_kinds().map(|(_, name)| name).collect();
    assert_eq!(kinds, ["settings", "setting", "number", "group", "none", "ERROR"]);
    assert_eq!(schema.fields().map(|(_, name)| name).collect::<Vec<_>>(), ["key", "values", "inner"]);
    assert_eq!(schema.field("valuse").unwrap_err().nearest(), Some("values"));
    assert_eq!(schema.node_kind("value").unwrap_err().name(), "value");

    let setting = tree.node_at(2);
    assert_eq!(setting.kind_id(), schema.node_kind("setting").unwrap());
    let values: Vec<_> = setting.children_by_id(schema.field("values").unwrap()).map(Element::text).collect();
    assert_eq!(values, ["1", "none"]);
    assert_eq!(tree.token_at(7).unwrap().kind_id(), schema.token_kind("NAME").unwrap());
    assert_eq!(tree.token_at(5).unwrap().field_id(), None);
}

/// Every way to get about gives what a plain walk does, on sound and on broken text.
#[test]
fn navigation_agrees_with_a_walk() {
    let python = Bundled::named("python").unwrap().grammar();
    for text in ["def f(a, b=1):\n    # note\n    return (a +\n b)\nx = [f(1)]\n", "if a\n  b = = (1 $\nc", ""] {
        let tree = python.parse(text);
        let (mut open, mut nodes, mut tokens) = (Vec::new(), Vec::new(), Vec::new());
        for event in tree.root().walk() {
            match event {
                Event::Enter(node) => {
                    assert_eq!(node.ancestors().collect::<Vec<_>>(), Vec::from_iter(open.iter().copied().rev()));
                    assert_eq!((node.id().index(), tree.node(node.id())), (nodes.len(), Some(node)));
                    open.push(node);
                    nodes.push(node);
                }
                Event::Token(token) => {
                    assert!(
                        token
                            .span()
                            .all(|byte| tree.token_at(byte) == Some(token) && tree.node_at(byte) == token.parent())
                    );
                    tokens.push(token);
                }
                Event::Leave(node) => {
                    assert_eq!(node.descendants().collect::<Vec<_>>(), nodes[node.id().index()..]);
                    let children: Vec<_> = node.children().collect();
                    assert_eq!(node.children().len(), children.len());
                    let forwards = std::iter::successors(children.first().copied(), |child| child.next_sibling());
                    let backwards = std::iter::successors(children.last().copied(), |child| child.previous_sibling());
                    assert!(forwards.eq(children.iter().copied()) && backwards.eq(node.children().rev()));
                    open.pop();
                }
            }
        }
        assert_eq!(tree.token_at(text.len()), None);
        assert!(BTreeSet::from_iter(nodes.iter().copied()).into_iter().eq(nodes.iter().copied()));
        assert!(BTreeSet::from_iter(tokens.iter().copied()).into_iter().eq(tokens.iter().copied()));
        assert_eq!(HashSet::<_>::from_iter(nodes.iter().chain(&nodes)).len(), nodes.len());
    }
}

#[test]
fn only_the_nodes_around_an_error_have_one() {
    let grammar = settings();
    let tree = grammar.parse("a = 1;\nb = (2;\nc = 3;\nd = 4 $;");
    let flags: HashMap<_, _> =
        tree.root().children().map(|it| (&it.text()[..1], it.as_node().unwrap().has_error())).collect();
    assert_eq!(flags, HashMap::from([("a", false), ("b", true), ("c", false), ("d", true)]));
    assert!(tree.root().has_error() && !grammar.parse("a = 1;").root().has_error());
}

#[test]
fn the_tokens_expected_at_an_offset_are_known_whatever_comes_before() {
    let expected = |grammar: &Grammar, text: &str, offset| -> Vec<String> {
        grammar.parser().expected_at(text, offset).iter().map(|it| it.text().unwrap_or(it.kind()).to_owned()).collect()
    };
    assert_eq!(expected(&settings(), "a = 1;", 4), ["NUMBER", "(", "none"]);
    assert_eq!(expected(&settings(), "a 1; b = 2", 99), [",", ";"]);

    let nested: String = (1..30).map(|depth| format!("{}while a:\n", " ".repeat(depth))).collect();
    let text = format!("if a:\n{nested}{}pass\n", " ".repeat(30));
    assert!(expected(&Bundled::named("python").unwrap().grammar(), &text, text.len()).contains(&"elif".to_owned()));
}

#[test]
fn a_trace_names_rules_and_alternatives() {
    let (grammar, mut matches) = (settings(), Vec::new());
    grammar.parser().trace("a = (1);", |event| {
        matches.extend((event.action == TraceAction::Match).then_some((event.rule, event.alternative, event.span)));
    });
    assert_eq!(
        matches[..3],
        [("value", Some("number"), 5..6), ("value", Some("group"), 4..7), ("setting", None, 0..8)]
    );
}

struct Counting;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

#[expect(unsafe_code, reason = "an allocator has no safe interface")]
// SAFETY: it only passes each call on.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static COUNTING: Counting = Counting;

#[test]
fn reading_allocates_nothing() {
    let (grammar, text) = (settings(), "a = 1, ((2));\n".repeat(1000));
    let tree = grammar.parse(&text);
    let read = || {
        let fields = tree.root().descendants().filter_map(|node| node.child("inner")).count();
        (fields, tree.root().walk().count(), tree.node_at(9).ancestors().count(), ALLOCATIONS.get())
    };
    let before = ALLOCATIONS.get();
    let (fields, .., after) = read();
    assert_eq!((fields, after), (2000, before));
    // The allocator does count.
    assert!(!tree.to_string().is_empty() && ALLOCATIONS.get() > after);
}
