//! Translates what people bring from other tools.

use felys_diagnostic::{Diagnostic, Edit, Fix};

use super::LINE_BREAKS;
use super::cursor::Cursor;

/// Where an error stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    Top,
    Lexeme,
    Rule,
}

/// The help for a class of characters that is written in a rule.
pub const CLASS_IN_A_RULE: &str = "a rule sees tokens, not characters, and `[…]` there marks what is required: put the class in a lexeme, such as `rex NAME: [a-z]+ ;`";
/// The help for an ordered choice that is written in a lexeme.
pub const SLASH_IN_A_LEXEME: &str = "in a lexeme, a choice is written `|`; `/…/` holds a pattern in `regex` syntax";

/// Whether a `[` that could not be read as a required item starts what looks like a class of characters.
pub(super) fn looks_like_a_class(text: &str) -> bool {
    let Some((inside, _)) = text[1..text.floor_char_boundary(64)].split_once(']') else { return false };
    let is_range =
        |three: &[u8]| three[1] == b'-' && three[0].is_ascii_alphanumeric() && three[2].is_ascii_alphanumeric();
    let has_no_words = !inside.contains(|character: char| character.is_alphabetic());
    !inside.is_empty()
        && !inside.contains(LINE_BREAKS)
        && (!inside.contains(' ')
            || has_no_words
            || inside.starts_with('^')
            || inside.contains('\\')
            || inside.as_bytes().windows(3).any(is_range))
}

impl Cursor<'_> {
    /// Adds help to an error at the cursor, if what stands there is a known habit.
    pub(super) fn with_habit(&self, error: Diagnostic, context: Context) -> Diagnostic {
        let help = match (context, self.rest().chars().next()) {
            _ if error.help.is_some() || error.span.start != self.here() => return error,
            (Context::Rule, Some('|')) => {
                "in a rule, a choice is written `/`, and its first alternative that matches wins"
            }
            (_, Some('~')) => "a sequence needs no operator: write its items side by side",
            (Context::Rule, Some('\\')) => CLASS_IN_A_RULE,
            (Context::Rule, Some('/' | ';' | ')')) => "write `()` for an alternative that matches nothing",
            (Context::Rule, Some(',')) => "items stand side by side, and a list is written `item ** ','`",
            (Context::Rule, Some(':')) => {
                "a field is written `name=item`; or is the `;` of the declaration before missing?"
            }
            (Context::Rule, Some('#')) => "a label ends a top-level alternative, outside all brackets",
            (Context::Lexeme, Some('|' | ';' | ')')) => "write `''` for the empty string",
            (Context::Top, Some('#')) => "a comment starts with `//`",
            (Context::Top, _) if ["=", ":", "<-"].iter().any(|token| self.at_word_before(token)) => {
                "a rule is written `peg name: … ;`, and a lexeme `rex NAME: … ;`"
            }
            _ => return error,
        };
        let edit = |message: &str, text: &str| Some(Fix::new(message, [Edit::new(self.ahead(1), text)]));
        let mut error = error.with_help(help);
        error.fix = match (context, self.rest().chars().next()) {
            (Context::Rule, Some('|')) => edit("write `/` for `|`", "/"),
            (Context::Top, Some('#')) => edit("write `//` for `#`", "//"),
            _ => None,
        };
        error
    }
}
