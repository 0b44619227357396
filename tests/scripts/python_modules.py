"""Imports the package in a folder, and prints what each of its global names, imports and members of modules is.

An object is described by its type and where it is defined, so the lines stay the same through any sound rename.
"""

import builtins
import dis
import importlib
import pathlib
import sys
import types

MISSING = object()


def describe(value):
    if value is MISSING:
        return "missing"
    if isinstance(value, types.ModuleType):
        return f"module {value.__name__}"
    if isinstance(value, types.FunctionType):
        return f"function {value.__module__}:{value.__code__.co_firstlineno}"
    if isinstance(value, type):
        return f"class {value.__module__} {len(vars(value))}"
    return f"value of {describe(type(value))}"


def imported(name, package=None):
    try:
        return importlib.import_module(name, package)
    except (ImportError, AssertionError):
        return MISSING


def uses(module, code):
    """Follows the instructions of some code, and yields each value that a name is found to have."""
    value, source, local, instructions = MISSING, MISSING, {}, list(dis.get_instructions(code))
    for index, (operation, name) in enumerate((it.opname, it.argval) for it in instructions):
        if operation in ("LOAD_GLOBAL", "LOAD_NAME"):
            value = vars(module).get(name, getattr(builtins, name, MISSING))
            yield value
        elif operation == "IMPORT_NAME":
            level, names = (it.argval for it in [it for it in instructions[:index] if it.opname == "LOAD_CONST"][-2:])
            source = imported("." * level + name, module.__package__)
            value = source if names else imported(name.partition(".")[0])
        elif operation == "IMPORT_FROM":
            value = getattr(source, name, MISSING)
            yield value
        elif operation in ("LOAD_ATTR", "LOAD_METHOD", "STORE_ATTR") and isinstance(value, types.ModuleType):
            value = getattr(value, name, MISSING)
            yield value
        elif operation == "STORE_FAST":
            local[name], value = value, MISSING
        elif operation != "EXTENDED_ARG":
            value = local.get(name, MISSING) if operation == "LOAD_FAST" else MISSING
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield from uses(module, inner)


folder = pathlib.Path(sys.argv[1])
sys.path.insert(0, str(folder))
paths = [path for path in sorted(folder.rglob("*.py")) if path.name != "__main__.py"]
modules = [imported(".".join(path.relative_to(folder).with_suffix("").parts).removesuffix(".__init__")) for path in paths]
for path, module in zip(paths, modules):
    name = path.relative_to(folder)
    print(name, describe(module))
    if module is not MISSING:
        assert module.__file__ == str(path), module
        exported = [getattr(module, export, MISSING) for export in getattr(module, "__all__", [])]
        for value in [*uses(module, compile(path.read_bytes(), path, "exec")), *exported]:
            print(name, describe(value))
