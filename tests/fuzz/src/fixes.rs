//! What the targets ask of fixes.

use felys_grammar::{Diagnostic, apply_fixes};

/// Only so many fixes of one text are tried, since each costs another parse.
const MOST: usize = 4;

/// The text with each fix made on its own, and then with all of them.
pub fn fixed_texts(text: &str, diagnostics: &[Diagnostic]) -> Vec<String> {
    let mut texts = Vec::new();
    for diagnostic in diagnostics {
        let Some(fix) = &diagnostic.fix else { continue };
        assert!(fix.edits.iter().all(|edit| text.get(edit.span.clone()).is_some()), "{fix:?} lies outside the text");
        assert!(fix.edits.is_sorted_by(|edit, next| edit.span.end <= next.span.start), "{fix:?} overlaps itself");
        texts.push(apply_fixes(text, [diagnostic]));
        assert_ne!(texts[texts.len() - 1], text, "{fix:?} changes nothing");
    }
    texts.truncate(MOST);
    texts.extend((texts.len() > 1).then(|| apply_fixes(text, diagnostics)));
    texts
}
