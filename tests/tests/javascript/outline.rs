//! Lists the nodes of a tree of `javascript.peg` as `javascript/oracle.cjs` lists acorn's. Equal spans nest alike.

use felys_grammar::Tree;

pub fn outline(tree: &Tree<'_>) -> Vec<String> {
    let mut utf16 = vec![0; tree.text().len() + 1];
    for (offset, character) in tree.text().char_indices() {
        utf16[offset + character.len_utf8()] = utf16[offset] + character.len_utf16();
    }
    // acorn has the statements of `static { … }` with no block around them.
    let nodes = tree.root().descendants().filter(|node| node.parent().is_none_or(|it| it.kind() != "static_block"));
    let nodes = nodes.filter_map(|node| Some((name(node.kind())?, node.span())));
    nodes.map(|(name, span)| format!("{name} {} {}", utf16[span.start], utf16[span.end])).collect()
}

/// What acorn calls a kind of node, if it is compared.
fn name(kind: &str) -> Option<&'static str> {
    Some(match kind {
        "import" => "ImportDeclaration",
        "export" => "ExportNamedDeclaration",
        "export_default" => "ExportDefaultDeclaration",
        "export_all" => "ExportAllDeclaration",
        "function_declaration" => "FunctionDeclaration",
        "class_declaration" => "ClassDeclaration",
        "variable_declaration" => "VariableDeclaration",

        "block" | "function_body" => "BlockStatement",
        "if" => "IfStatement",
        "return" => "ReturnStatement",
        "for" => "ForStatement",
        "for_in" => "ForInStatement",
        "for_of" => "ForOfStatement",
        "while" => "WhileStatement",
        "do_while" => "DoWhileStatement",
        "switch" => "SwitchStatement",
        "break" => "BreakStatement",
        "continue" => "ContinueStatement",
        "throw" => "ThrowStatement",
        "try" => "TryStatement",
        "with" => "WithStatement",
        "debugger" => "DebuggerStatement",
        "empty" => "EmptyStatement",
        "labeled" => "LabeledStatement",
        "expression_statement" => "ExpressionStatement",

        "array_pattern" => "ArrayPattern",
        "object_pattern" => "ObjectPattern",
        "default" => "AssignmentPattern",
        "rest" => "RestElement",

        "sequence" => "SequenceExpression",
        "yield" => "YieldExpression",
        "arrow_function" => "ArrowFunctionExpression",
        "conditional" => "ConditionalExpression",
        "assign" => "AssignmentExpression",
        "logical" => "LogicalExpression",
        "binary" => "BinaryExpression",
        "unary" => "UnaryExpression",
        "await" => "AwaitExpression",
        "update" => "UpdateExpression",
        "member" | "index" => "MemberExpression",
        "call" => "CallExpression",
        "tagged_template" => "TaggedTemplateExpression",
        "this" => "ThisExpression",
        "regex" => "Literal",
        "array" => "ArrayExpression",
        "object" => "ObjectExpression",
        "function" => "FunctionExpression",
        "class" => "ClassExpression",
        "new" => "NewExpression",
        "import_call" => "ImportExpression",
        "template" => "TemplateLiteral",
        "spread" => "SpreadElement",
        _ => return None,
    })
}
