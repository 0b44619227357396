//! Reads any text as a query for Lua, and runs it on a file that has an error.

#![no_main]

use std::sync::LazyLock;

use felys_grammar::editor::Language;
use felys_grammar::query::Query;
use felys_grammar::{Bundled, Color};

const TEXT: &str = "local a, b = 1, f(a, 'x') -- note\nfunction t.g(c) return c + a, {1, 2, k = b} end if a b then";

static LUA: LazyLock<Language> = LazyLock::new(|| Language::new(Bundled::named("lua").unwrap().grammar()));

libfuzzer_sys::fuzz_target!(init: { LazyLock::force(&LUA); }, |text: &str| {
    match Query::new(LUA.grammar().schema(), text) {
        Err(errors) => {
            assert!(errors.diagnostics().iter().all(|error| text.get(error.span.clone()).is_some()));
            assert!(!errors.render(Color::Never).contains('\x1b'), "an escape reaches the terminal");
        }
        Ok(query) => {
            let tree = LUA.grammar().parse(TEXT);
            for found in query.matches(tree.root()).flatten() {
                assert!(found.captures().is_sorted_by_key(|capture| capture.element.span().start));
            }
        }
    }
    if let Ok(language) = LUA.with_query(text) {
        let file = language.analyse(TEXT);
        assert!(file.highlights().is_sorted_by_key(|(span, _)| span.start));
        assert!(file.completions(TEXT.len()).items.is_sorted());
    }
});
