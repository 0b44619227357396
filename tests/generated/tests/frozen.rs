//! A module that an earlier release generated still compiles, and still gives what its grammar gives today.

use felys_grammar::Grammar;
use felys_tests::{dump, mutate};
use pretty_assertions::assert_eq;

mod v0_1 {
    include!("../frozen/v0_1.rs.in");
}

const TEXT: &str = "#!\nab\naa << b(a <\n b)()\n  \"x\"\n  [=[]]]=]\n";

#[test]
fn the_module_of_0_1_works() {
    assert_eq!(v0_1::evaluate(TEXT, &mut 5), Ok(5 + (2 << 11) + 3 + 1));
    assert_eq!(v0_1::typed::root(&v0_1::parse(TEXT)).unwrap().lines().count(), 2);
    let grammar = Grammar::new(include_str!("../frozen/v0_1.peg")).unwrap();
    assert_eq!(dump(&v0_1::parse(TEXT)), dump(&grammar.parse(TEXT)));
    for (_, mutation) in mutate::mutations(&grammar, [TEXT], 1).take(200) {
        let [old, new] = [v0_1::parse(&mutation.text), grammar.parse(&mutation.text)];
        assert_eq!(
            old.diagnostics().first().map(|first| &first.span),
            new.diagnostics().first().map(|first| &first.span)
        );
    }
}
