"""Finds the keys of the phrases that a piece of source code names."""

import ast
from typing import NamedTuple


class Naming(NamedTuple):
    """Which argument of a function names phrases, and how their keys are made of it."""

    position: int
    keyword: str
    patterns: tuple[str, ...]


AS_IT_IS = Naming(0, "key", ("{}",))
PROBLEM = Naming(0, "code", ("problem.{}",))

# By the name of the function, class or method. Add one here when it builds a key from its argument.
NAMINGS = {
    "Text": AS_IT_IS,
    "say": AS_IT_IS,
    "_say": AS_IT_IS,
    "phrase": AS_IT_IS,
    "WrongValue": AS_IT_IS,
    "error": PROBLEM,
    "warning": PROBLEM,
    "LineFault": PROBLEM,
    "OverLimit": PROBLEM,
    "CommandRefused": Naming(0, "code", ("refused.{}",)),
    "short_letter": Naming(1, "key", ("notice.{}", "notice.{}_title")),
    "action": Naming(0, "label", ("button.{}", "why.{}")),
    "action_without_reason": Naming(0, "label", ("button.{}",)),
    "Argument": Naming(1, "label", ("blank.{}",)),
    "note": Naming(1, "kind", ("note.{}",)),
    "add_note": Naming(3, "kind", ("note.{}",)),
}
# Each positional argument of these names a phrase.
LISTS = {"columns": "column.{}", "_heads": "stored.{}"}


def keys_named_in(source):
    """Follows a key through `a if c else b`, and through the variables of the function that uses it.

    What a function named *phrase_key returns is a key too.
    """
    module = ast.parse(source)
    keys = set()
    _collect(module, {}, keys)
    return keys


def _collect(node, variables, keys):
    if isinstance(node, ast.FunctionDef):
        variables = variables | _assignments(node)
        if node.name.endswith("phrase_key"):
            keys.update(_returned_strings(node, variables))
    elif isinstance(node, ast.Call):
        keys.update(_keys_of_call(node, variables))
    for child in ast.iter_child_nodes(node):
        _collect(child, variables, keys)


def _returned_strings(function, variables):
    for node in ast.walk(function):
        if isinstance(node, ast.Return):
            yield from _strings(node.value, variables)


def _assignments(function):
    variables = {}
    for node in ast.walk(function):
        if isinstance(node, ast.Assign):
            for target in node.targets:
                if isinstance(target, ast.Name):
                    variables.setdefault(target.id, []).append(node.value)
    return variables


def _keys_of_call(call, variables):
    name = _called_name(call.func)
    if name in LISTS:
        for argument in call.args:
            yield from map(LISTS[name].format, _strings(argument, variables))
    elif name in NAMINGS:
        naming = NAMINGS[name]
        for word in _strings(_argument(call, naming), variables):
            yield from (pattern.format(word) for pattern in naming.patterns)


def _called_name(function):
    match function:
        case ast.Name(name):
            return name
        case ast.Attribute(attr="error" | "warning"):  # a logger's
            return None
        case ast.Attribute(attr=name):
            return name
        case ast.Call(func=ast.Name("Voice")):
            return "say"
    return None


def _argument(call, naming):
    if len(call.args) > naming.position:
        return call.args[naming.position]
    return next((given.value for given in call.keywords if given.arg == naming.keyword), None)


def _strings(node, variables):
    """Gives each string that the expression can be, as far as the source tells."""
    match node:
        case ast.Constant(str(text)) if text:
            yield text
        case ast.IfExp():
            yield from _strings(node.body, variables)
            yield from _strings(node.orelse, variables)
        case ast.Name(name):
            for value in variables.get(name, ()):
                yield from _strings(value, {})
