//! Actions.

use felys_generated_tests::own::values::{self, evaluate, Value};
use felys_generated_tests::own::{context, cycle, host};
use pretty_assertions::assert_eq;

#[test]
fn values_need_no_clone_and_borrow_from_the_text() {
    let value = values::evaluate("[a, [10 - 2 - 3], []]", &mut String::new()).unwrap();
    assert_eq!(value, Value::List(vec![Value::Word("a"), Value::List(vec![Value::Number(5)]), Value::List(vec![])]));
}

#[test]
fn each_runs_once_and_in_order_whatever_was_given_back() {
    let mut log = String::new();
    assert_eq!(evaluate::statement("1 + (2) - 8 / 4;", &mut log), Ok(1));
    assert_eq!(log, "1p2pp8p4");
}

#[test]
fn none_runs_if_the_text_has_errors() {
    let (text, mut log) = ("1 + + 2 $", String::new());
    assert_eq!(evaluate::sum(text, &mut log).unwrap_err(), values::parse::sum(text).diagnostics());
    assert_eq!(log, "");
}

#[test]
fn a_failure_stands_at_its_node_and_ends_the_run() {
    let failure = |text: &str| {
        let mut log = String::new();
        let [error] = &evaluate::sum(text, &mut log).unwrap_err()[..] else { panic!("one error") };
        (error.code, error.message.clone(), error.span.clone(), log)
    };
    assert_eq!(failure("1 + 2 / 0 + 3"), ("action-failed", "division by zero".to_owned(), 4..9, "1p2p0".to_owned()));
    assert_eq!(failure("1 + 99999999999999999999").2, 4..24);
    assert_eq!(failure("? why"), ("unknown", "what?".to_owned(), 2..5, String::new()));
}

#[test]
fn fields_are_bound_as_the_grammar_implies() {
    let call = |text| evaluate::call(text, &mut String::new()).unwrap();
    assert_eq!(
        call("f.g(a, .b) [x, y]"),
        "Word Some(\"g\") [false, true] [\"x\", \"y\"] 0..17 a } and\n    a line break"
    );
    assert!(call("f() []").starts_with("Word None [] [] 0..6"));
}

#[test]
fn rules_without_a_type_run_for_their_effects() {
    let mut log = String::new();
    assert_eq!(evaluate::script("> a 1 > b", &mut log), Ok(()));
    assert_eq!(log, "a1pb");
}

#[test]
fn rules_may_pass_through_to_each_other() {
    assert_eq!(["x", "y", "yl"].map(cycle::evaluate), [Ok(0), Ok(100), Ok(101)]);
    assert_eq!(cycle::evaluate::nothing("xy"), Ok(()));
}

#[test]
fn an_imported_grammar_gives_its_values() {
    assert_eq!(host::evaluate("data a = [1, 2]; count yl; run { /#/; }"), Ok(vec![6, 101, 0]));
}

#[test]
fn long_chains_and_deep_nesting_need_no_stack() {
    let run = || {
        assert_eq!(evaluate::sum(&format!("0{}", "+1".repeat(100_000)), &mut String::new()), Ok(100_000));
        assert_eq!(evaluate::sum(&format!("{}7{}", "(".repeat(20_000), ")".repeat(20_000)), &mut String::new()), Ok(7));
    };
    std::thread::Builder::new().stack_size(512 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn they_get_the_tokens_that_depend_on_context() {
    let values = context::evaluate("a / b\nc\n/'/\n1..2\n3.\n<p> it's </p>\nloop break").unwrap();
    assert_eq!(values, ["a over b", "c", "Regex at 8..11", "1 to 2", "3.0", "pSome(\" it's \")p", "loop(break)"]);
    assert!(context::evaluate("break").is_err() && context::evaluate("<p></q>").is_err());
}
