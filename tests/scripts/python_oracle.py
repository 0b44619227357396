"""Answers questions about Python and TOML texts with Python's own parsers.

Standard input holds the texts, each after a line with its length in bytes. Each gets one line of answer.

library   Takes no texts, and prints the folder of the standard library.
verdicts  An empty line, or the message with which `ast.parse` rejects the text.
outlines  The tree as nested `(Name child …)`, children in source order, or an empty line for a rejected text.
dumps     A hash of `ast.dump`, which has no positions, or an empty line for a rejected text.
searches  The captures of the queries in `tests/queries/main.rs`, as sorted `name@byte`, or `rejected`.
renames   For a text, a NUL and that text with names renamed: an empty line, or how their compiled code differs.
toml      An empty line, or the message with which `tomli`, which reads TOML 1.1, rejects the text.

`renames` needs Python 3.11, whose bytecode it knows. The judge of the grammar is Python 3.14.
"""

import ast
import dis
import hashlib
import itertools
import re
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


def toml_verdict(text):
    import tomli

    try:
        tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        return ascii(str(error))
    return ""


def dump(text):
    try:
        return hashlib.sha256(ascii(ast.dump(ast.parse(text))).encode()).hexdigest()
    except (SyntaxError, ValueError):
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
    if isinstance(node, (ast.Constant, ast.JoinedStr, ast.TemplateStr)):
        return " (Constant)"
    if isinstance(node, ast.pattern):
        return " (Pattern)"
    if isinstance(node, (ast.arguments, ast.arg, ast.alias, ast.withitem, ast.type_param)):
        return inside(node)
    if isinstance(node, (ast.BinOp, ast.BoolOp, ast.UnaryOp)):
        return " (%s%s)" % (type(node.op).__name__, inside(node))
    return " (%s%s)" % (type(node).__name__.removeprefix("Async"), inside(node))


def searches(text):
    try:
        tree = ast.parse(text)
    except (SyntaxError, ValueError):
        return "rejected"
    data = text.encode()
    lines = [0, *itertools.accumulate(len(line) + 1 for line in data.split(b"\n"))]
    start = lambda node: lines[node.lineno - 1] + node.col_offset
    end = lambda node: lines[node.end_lineno - 1] + node.end_col_offset

    def is_bare(node, kind=ast.Name):
        """Whether it is of this kind, and not in parentheses, which `ast` forgets."""
        before, after = data[max(start(node) - 200, 0) : start(node)].rstrip(), data[end(node) : end(node) + 200].lstrip()
        return isinstance(node, kind) and not (before.endswith(b"(") and after.startswith(b")"))

    def captures(node):
        match node:
            case ast.FunctionDef() | ast.AsyncFunctionDef() if not node.returns and not node.decorator_list:
                match node.body[0]:
                    case ast.Expr(ast.Constant(str()) | ast.JoinedStr() as value) if start(value) == start(node.body[0]):
                        yield "docstring", value
            case ast.Call(ast.Name(name) as callee) if "a" <= name[0] <= "m" and is_bare(callee):
                for keyword in filter(lambda keyword: keyword.arg, node.keywords):
                    yield from (("callee", callee), ("keyword", keyword))
            case ast.Assign():
                attributes = [target for target in node.targets if is_bare(target, ast.Attribute)]
                yield from (("self", it.value) for it in attributes if is_bare(it.value) and it.value.id == "self")
            case ast.ClassDef():
                yield from (("decorator", decorator) for decorator in node.decorator_list if is_bare(decorator))
            case ast.Compare(left, _, [right]) if is_bare(left) and is_bare(right) and left.id != right.id:
                yield from (("left", left), ("right", right))
            case ast.Raise(ast.Name() as raised) | ast.Raise(ast.Call() as raised) if is_bare(raised, ast.expr):
                name = getattr(raised, "func", raised)
                if is_bare(name) and name.id in ("TypeError", "KeyError"):
                    yield "type", name

    found, pending = [], [tree]
    while pending:
        node = pending.pop()
        found += ["%s@%d" % (name, start(captured)) for name, captured in captures(node)]
        # To the grammar, an f-string is one token.
        pending += [] if isinstance(node, ast.JoinedStr) else ast.iter_child_nodes(node)
    return " ".join(sorted(found))


def renames(pair):
    old, _, new = pair.partition("\0")
    try:
        module = compile(old, "", "exec")
    except (SyntaxError, ValueError):
        return ""
    pending, meanings = [(module, compile(new, "", "exec"))], {}
    # Cells are in alphabetical order, and a constant's index may grow with a name.
    # A method of a name that the module imports is called in another way.
    skipped = ("MAKE_CELL", "LOAD_CLOSURE", "EXTENDED_ARG", "PUSH_NULL")
    operation = lambda step: step.opname.replace("LOAD_METHOD", "LOAD_ATTR")
    # A private member has the name of its class before its own.
    member = lambda step: re.sub(r"^_[^_].*?__", "__", step.argval)
    steps = lambda code: [step for step in dis.get_instructions(code) if step.opname not in skipped]
    for number, (old, new) in enumerate(pending):
        members = {step.argval for step in steps(old) if step.opname in ("STORE_NAME", "DELETE_NAME") and number > 0}
        for before, after in itertools.zip_longest(steps(old), steps(new)):
            if not before or not after or operation(before) != operation(after):
                return ascii("%s became %s" % (before, after))
            place = before.opname.rpartition("_")[2]
            if place in ("FAST", "DEREF", "CLASSDEREF") or place == "NAME" and before.argval in members:
                variable = number, before.argval
            elif place == "GLOBAL" or place == "NAME" and before.opname != "IMPORT_NAME":
                variable = before.argval
            else:
                pending += [(before.argval, after.argval)] if hasattr(before.argval, "co_code") else []
                if before.opcode in dis.hasname and member(before) != member(after):
                    return ascii("%s became %s" % (before, after))
                continue
            if meanings.setdefault(variable, after.argval) != after.argval:
                return ascii("%s is both %s and %s" % (before, meanings[variable], after.argval))
    return ""


if sys.version_info[:2] not in ((3, 11), (3, 14)):
    sys.exit("this needs Python 3.11 or 3.14, not " + sys.version)
warnings.simplefilter("ignore")
sys.setrecursionlimit(10_000)
if sys.argv[1] == "library":
    print(sysconfig.get_path("stdlib"))
else:
    questions = {"verdicts": verdict, "outlines": outline, "dumps": dump, "searches": searches, "renames": renames, "toml": toml_verdict}
    for answer in map(questions[sys.argv[1]], texts()):
        print(answer)
