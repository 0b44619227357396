//! Reads any text as a list of states, and holds the automata built from it to one language.

#![no_main]

use felys_lexer::automata::Nfa;

libfuzzer_sys::fuzz_target!(|text: &str| {
    let nfa = match Nfa::from_state_list(text) {
        Ok(nfa) => nfa,
        Err(error) => return assert!(text.get(error.span).is_some(), "an error points outside the text"),
    };
    let Ok(subsets) = nfa.subsets() else { return };
    let minimal = subsets.dfa.minimize();
    for input in subsets.dfa.example().iter().map(String::as_str).chain(["", "a", "ab", "abb", text]) {
        if let Ok(accepted) = nfa.accepts(input) {
            assert_eq!([subsets.dfa.accepts(input), minimal.accepts(input)], [accepted; 2], "on {input:?}");
        }
    }
});
