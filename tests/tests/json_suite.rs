//! The JSON grammar against Nicolas Seriot's JSONTestSuite.

use felys_grammar::{Bundled, decode};
use felys_tests::{assert_sound, files};

#[test]
#[ignore = "needs FELYS_JSON_DATA"]
fn every_verdict_is_the_suites() {
    let grammar = Bundled::named("json").unwrap().grammar();
    let suite = files::json_data().expect("FELYS_JSON_DATA is set").join("JSONTestSuite");
    let (mut accepted, mut rejected) = (0, 0);
    for path in files::under(&suite, "json") {
        let is_valid = decode(std::fs::read(&path).unwrap()).is_ok_and(|text| {
            let tree = grammar.parse(&text);
            assert_sound(&tree);
            tree.is_ok()
        });
        match &path.file_name().unwrap().to_str().unwrap()[..2] {
            "y_" => accepted += usize::from(is_valid),
            "n_" => rejected += usize::from(!is_valid),
            _ => {}
        }
    }
    assert_eq!((accepted, rejected), (95, 188));
}
