//! What each attribute means. A test holds the names and places to those that the checker knows.

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Lexeme,
    Rule,
    Alternative,
}

use Place::{Alternative, Lexeme, Rule};

pub const ATTRIBUTES: &[(&str, &[Place], &str)] = &[
    ("name", &[Lexeme, Rule], "`name(\"a number\")`: what messages call it."),
    ("allow", &[Lexeme, Rule, Alternative], "`allow(unused-rule)`: silences these warnings here."),
    ("skip", &[Lexeme], "Its tokens are trivia: in the tree, but unseen by rules."),
    ("shortest", &[Lexeme], "It ends at its own first match."),
    ("token", &[Lexeme], "It makes tokens even if only other lexemes use it."),
    ("first", &[Lexeme], "It matches only at the start of the input, before all others."),
    ("contextual", &[Lexeme], "It takes no part in scanning, and is tried only where a rule names it."),
    ("raw", &[Lexeme], "With `contextual`: it starts straight after the last token, so trivia is its text."),
    ("mode", &[Lexeme], "`mode(main, string)`: the modes in which it matches. The default is `main`."),
    ("push", &[Lexeme], "`push(string)`: enters this mode after a match."),
    ("pop", &[Lexeme], "Returns to the mode before, after a match."),
    ("newline", &[Lexeme], "It is the line break that ends a statement."),
    ("indent", &[Lexeme], "`indent(INDENT, DEDENT)`: the tokens that open and close an indented block."),
    ("brackets", &[Lexeme], "`brackets('(' ')')`: the pairs between which a line break ends nothing."),
    ("start", &[Rule], "Parsing starts here, and not at the first rule."),
    ("inline", &[Rule], "It makes no node: its children go to the caller."),
    ("precedence", &[Rule], "Each alternative is a level of operators, loosest first."),
    ("memo", &[Rule], "A hint to remember its results. It never changes one."),
    ("pass", &[Alternative], "It yields the node of its one rule, although it has lookaheads too."),
    ("error", &[Alternative], "`error(\"why it is wrong\")`: it names a mistake, and matches only at a syntax error."),
    (
        "fix",
        &[Alternative],
        "`fix(\"print(\" value \")\")`: with `error`, the texts and fields that should stand there.",
    ),
    ("left", &[Alternative], "The operator groups to the left, which is the default."),
    ("right", &[Alternative], "The operator groups to the right."),
    ("none", &[Alternative], "The operator does not chain: a second one of its level is a syntax error."),
    ("same", &[Alternative], "It is on the level of the alternative above."),
];
