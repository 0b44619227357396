//! Every way to move through a tree, against a plain tree of vectors that is built from its walk.

use felys_grammar::{Bundled, Element, Event, Grammar, Memo, Node, Tree, cases};
use felys_tests::{assert_sound, files, mutate, random};

/// The children of each node, trivia included, with the nodes in preorder.
fn children_by_walk<'t>(tree: &'t Tree<'t>) -> Vec<(Node<'t>, Vec<Element<'t>>)> {
    let (mut nodes, mut open): (Vec<(Node<'t>, Vec<Element<'t>>)>, Vec<usize>) = Default::default();
    for event in tree.root().walk() {
        match event {
            Event::Enter(node) => {
                open.last().into_iter().for_each(|&parent| nodes[parent].1.push(Element::Node(node)));
                open.push(nodes.len());
                nodes.push((node, Vec::new()));
            }
            Event::Token(token) => nodes[open[open.len() - 1]].1.push(Element::Token(token)),
            Event::Leave(node) => assert_eq!(open.pop().map(|index| nodes[index].0), Some(node)),
        }
    }
    nodes
}

fn is_trivia(element: &Element<'_>) -> bool {
    element.as_token().is_some_and(|token| token.is_trivia())
}

fn assert_navigable(tree: &Tree<'_>) {
    assert_sound(tree);
    let (text, nodes) = (tree.text(), children_by_walk(tree));
    assert!(tree.root().descendants().eq(nodes.iter().map(|&(node, _)| node)), "{text:?}");
    for (index, (node, all)) in nodes.iter().enumerate() {
        assert_eq!((node.id().index(), tree.node(node.id())), (index, Some(*node)), "{text:?}");
        let shown = Vec::from_iter(all.iter().copied().filter(|child| !is_trivia(child)));
        for (children, expected) in [(node.children(), &shown), (node.children_with_trivia(), all)] {
            assert_eq!(Vec::from_iter(children.clone()), *expected, "{text:?}");
            assert!(children.clone().rev().eq(expected.iter().rev().copied()), "{node:?} in {text:?}");
            // From both ends in turn, until they meet.
            let (mut children, mut expected) = (children, expected.iter().copied());
            while assert_len(&children, expected.len()) {
                assert_eq!((children.next(), children.next_back()), (expected.next(), expected.next_back()));
            }
        }
        for (place, child) in all.iter().enumerate() {
            let before = all[..place].iter().rfind(|it| !is_trivia(it)).copied();
            let after = all[place + 1..].iter().find(|it| !is_trivia(it)).copied();
            assert_eq!((child.previous_sibling(), child.next_sibling()), (before, after), "{child:?} in {text:?}");
            if let Some(field) = child.field() {
                let named = all.iter().copied().filter(|it| it.field() == Some(field));
                assert_eq!(node.child(field), named.clone().next(), "{text:?}");
                assert!(node.children_named(field).eq(named), "{field} of {node:?} in {text:?}");
            }
            if let Some(token) = child.as_token().filter(|token| !token.span().is_empty()) {
                for offset in [token.span().start, token.span().end - 1] {
                    assert_eq!((tree.token_at(offset), tree.node_at(offset)), (Some(token), *node), "{text:?}");
                }
            }
        }
        let is_broken = |child: &Element<'_>| match child {
            Element::Node(child) => child.has_error(),
            Element::Token(token) => token.is_missing(),
        };
        assert!(node.has_error() || !(node.is_error() || all.iter().any(is_broken)), "{node:?} in {text:?}");
        assert!(!(node.has_error() && tree.is_ok()), "{node:?} in {text:?}");
    }
}

/// Returns whether anything is left.
fn assert_len(children: &impl ExactSizeIterator, expected: usize) -> bool {
    assert_eq!(children.len(), expected);
    expected > 0
}

#[test]
fn the_trees_of_random_grammars() {
    let (mut valid, mut repaired) = (0, 0);
    for seed in 0..120 {
        let random = if seed % 2 == 0 { random::grammar(seed) } else { random::contextual_grammar(seed) };
        let Ok(grammar) = Grammar::new(&random.to_string()) else { continue };
        // Memoised results are links in the log.
        for (text, memo) in random.texts(seed, 12).iter().zip([Memo::All, Memo::Auto].into_iter().cycle()) {
            let tree = grammar.parser().memo(memo).parse(text);
            assert_navigable(&tree);
            *if tree.is_ok() { &mut valid } else { &mut repaired } += 1;
        }
    }
    assert!(valid > 200 && repaired > 200, "{valid} valid, {repaired} repaired");
}

#[test]
fn the_trees_of_real_languages_and_their_mutations() {
    for name in ["javascript", "toml"] {
        let grammar = Bundled::named(name).unwrap().grammar();
        let file = files::read(&files::repository(&format!("grammar/bundled/{name}.test")));
        let texts = Vec::from_iter(cases::read(&file).into_iter().map(|case| case.input));
        texts.iter().for_each(|text| assert_navigable(&grammar.parse(text)));
        for (_, mutation) in mutate::mutations(&grammar, texts, 1).take(60) {
            assert_navigable(&grammar.parse(&mutation.text));
        }
    }
    let python = Bundled::named("python").unwrap().grammar();
    for text in ["", "# c\n", "def f(a):\n    # c\n    if a:\n        return (a,\n b)\n\nf(1)", "if a\n  b(\nc"] {
        assert_navigable(&python.parse(text));
    }
}

/// It would not end in any time that one would wait if a step cost as much as the width or the depth.
#[test]
fn a_step_is_cheap_in_wide_and_deep_trees() {
    let (json, size) = (Bundled::named("json").unwrap().grammar(), 90_000);
    for text in [format!("[{}0]", "[0], ".repeat(size)), "[ ".repeat(size / 3) + &" ]".repeat(size / 3)] {
        let tree = json.parse(&text);
        assert!(tree.is_ok());
        let mut steps = 0;
        for event in tree.root().walk() {
            let element = match event {
                Event::Enter(node) => Element::Node(node),
                Event::Token(token) => Element::Token(token),
                Event::Leave(_) => continue,
            };
            assert!(tree.node_at(element.span().start).span().contains(&element.span().start));
            steps += [element.next_sibling(), element.previous_sibling()].into_iter().flatten().count();
        }
        assert!(steps > size, "{steps}");
    }
}
