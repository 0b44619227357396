"""Answers questions about Python texts with Python's own parser.

Standard input holds the texts, each after a line with its length in bytes. Each gets one line of answer.

library   Takes no texts, and prints the folder of the standard library.
verdicts  An empty line, or the message with which `ast.parse` rejects the text.
outlines  The tree as nested `(Name child …)`, children in source order, or an empty line for a rejected text.
"""

import ast
import sys
import sysconfig
import warnings


def texts():
    while length := sys.stdin.buffer.readline():
        yield sys.stdin.buffer.read(int(length)).decode()


def verdict(text):
    try:
        ast.parse(text)
    except (SyntaxError, ValueError) as error:
        return ascii(str(error))
    return ""


def outline(text):
    try:
        return "(Module%s)" % inside(ast.parse(text))
    except (SyntaxError, ValueError):
        return ""


def inside(node):
    """The outlines of a node's children. The lists of statements after a `:` are each a `Block`."""
    children = []
    for field, value in ast.iter_fields(node):
        values = [child for child in (value if isinstance(value, list) else [value]) if isinstance(child, ast.AST)]
        if values and isinstance(values[0], ast.stmt) and not isinstance(node, ast.Module):
            children.append((position(values[0]), " (Block%s)" % "".join(map(describe, values))))
        else:
            children += [(position(child), describe(child)) for child in values if position(child)]
    return "".join(text for _, text in sorted(children))


def position(node):
    """Where a node starts. Helpers such as `withitem` start with their first part; operators have no place."""
    if hasattr(node, "lineno"):
        return node.lineno, node.col_offset
    return min(filter(None, map(position, ast.iter_child_nodes(node))), default=None)


def describe(node):
    if isinstance(node, (ast.Constant, ast.JoinedStr)):
        return " (Constant)"
    if isinstance(node, ast.pattern):
        return " (Pattern)"
    if isinstance(node, (ast.arguments, ast.arg, ast.alias, ast.withitem)):
        return inside(node)
    if isinstance(node, (ast.BinOp, ast.BoolOp, ast.UnaryOp)):
        return " (%s%s)" % (type(node.op).__name__, inside(node))
    return " (%s%s)" % (type(node).__name__.removeprefix("Async"), inside(node))


if sys.version_info[:2] != (3, 11):
    sys.exit("python3 must be Python 3.11, not " + sys.version)
warnings.simplefilter("ignore")
sys.setrecursionlimit(10_000)
if sys.argv[1] == "library":
    print(sysconfig.get_path("stdlib"))
else:
    for answer in map({"verdicts": verdict, "outlines": outline}[sys.argv[1]], texts()):
        print(answer)
