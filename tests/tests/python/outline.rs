//! Writes a tree of `python.peg` in the form that `scripts/python_oracle.py` gives `ast`'s.

use felys_grammar::Node;

pub fn outline(root: Node<'_>) -> String {
    describe(root).trim_start().to_owned()
}

fn describe(node: Node<'_>) -> String {
    let children: Vec<Node<'_>> = node.children().filter_map(|child| child.as_node()).collect();
    let inside = match node.kind() {
        "if" => branches(&children),
        "and" | "or" => operands(node),
        "named" | "type_alias" => wrap("Name", "") + &all(&children),
        // `ast` reads `a[*b]` as `a[*b,]`.
        "subscript" if children[1].kind() == "starred" => {
            describe(children[0]) + &wrap("Tuple", &describe(children[1]))
        }
        kind if kind.ends_with("_pattern") => return wrap("Pattern", ""),
        _ => all(&children),
    };
    name(node).map(|name| wrap(name, &inside)).unwrap_or(inside)
}

fn wrap(name: &str, inside: &str) -> String {
    format!(" ({name}{inside})")
}

fn all(nodes: &[Node<'_>]) -> String {
    nodes.iter().copied().map(describe).collect()
}

/// `ast` has an `elif` as an `if` inside an `else`.
fn branches(parts: &[Node<'_>]) -> String {
    match parts {
        [] => String::new(),
        [first, rest @ ..] if first.kind() == "elif" => {
            wrap("Block", &wrap("If", &(describe(*first) + &branches(rest))))
        }
        [first, rest @ ..] => describe(*first) + &branches(rest),
    }
}

/// `ast` has `a or b or c` as one node.
fn operands(node: Node<'_>) -> String {
    let [lhs, rhs] = ["lhs", "rhs"].map(|field| node.child(field).unwrap().as_node().unwrap());
    (if lhs.kind() == node.kind() { operands(lhs) } else { describe(lhs) }) + &describe(rhs)
}

/// What `ast` calls a node, if it has one for it.
fn name(node: Node<'_>) -> Option<&'static str> {
    let operator = node.child("op").map_or("", |operator| operator.text());
    Some(match (node.kind(), operator) {
        ("module", _) => "Module",
        ("block", _) => "Block",
        ("expression_statement", _) => "Expr",
        ("assign", _) => "Assign",
        ("augmented_assign", _) => "AugAssign",
        ("annotated_assign", _) => "AnnAssign",
        ("type_alias", _) => "TypeAlias",
        ("return", _) => "Return",
        ("raise", _) => "Raise",
        ("assert", _) => "Assert",
        ("delete", _) => "Delete",
        ("import", _) => "Import",
        ("import_from", _) => "ImportFrom",
        ("global", _) => "Global",
        ("nonlocal", _) => "Nonlocal",
        ("pass", _) => "Pass",
        ("break", _) => "Break",
        ("continue", _) => "Continue",
        ("if", _) => "If",
        ("while", _) => "While",
        ("for", _) => "For",
        ("with", _) => "With",
        ("try", _) if node.children().any(|child| child.kind() == "except_star") => "TryStar",
        ("try", _) => "Try",
        ("except" | "except_star", _) => "ExceptHandler",
        ("function", _) => "FunctionDef",
        ("class", _) => "ClassDef",
        ("match", _) => "Match",
        ("case", _) => "match_case",

        ("unary", "+") => "UAdd",
        ("unary", "-") => "USub",
        (_, "~") => "Invert",
        (_, "not") => "Not",
        (_, "or") => "Or",
        (_, "and") => "And",
        (_, "|") => "BitOr",
        (_, "^") => "BitXor",
        (_, "&") => "BitAnd",
        (_, "<<") => "LShift",
        (_, ">>") => "RShift",
        (_, "+") => "Add",
        (_, "-") => "Sub",
        (_, "*") => "Mult",
        (_, "/") => "Div",
        (_, "//") => "FloorDiv",
        (_, "%") => "Mod",
        (_, "@") => "MatMult",
        (_, "**") => "Pow",
        ("comparison", _) => "Compare",
        ("conditional", _) => "IfExp",
        ("named", _) => "NamedExpr",
        ("lambda", _) => "Lambda",
        ("await", _) => "Await",
        ("yield", _) => "Yield",
        ("yield_from", _) => "YieldFrom",
        ("starred", _) => "Starred",

        ("attribute", _) => "Attribute",
        ("subscript", _) => "Subscript",
        ("slice", _) => "Slice",
        ("call", _) => "Call",
        ("keyword" | "double_starred", _) if node.field() == Some("arguments") => "keyword",
        ("name", _) => "Name",
        ("string" | "template" | "bytes" | "number" | "boolean" | "none" | "ellipsis", _) => "Constant",
        ("tuple", _) => "Tuple",
        ("list", _) => "List",
        ("set", _) => "Set",
        ("dict", _) => "Dict",
        ("generator", _) => "GeneratorExp",
        ("list_comprehension", _) => "ListComp",
        ("set_comprehension", _) => "SetComp",
        ("dict_comprehension", _) => "DictComp",
        ("for_clause", _) => "comprehension",
        _ => return None,
    })
}
