"""A function of the density from a typed formula. Only arithmetic is allowed; nothing is run."""

import ast
import re
import warnings
from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from explorer.inputs import InputError, quote

LONGEST = 300  # Characters.
DEEPEST = 40  # Operations within one another.
_FUNCTIONS = "exp", "log", "sqrt", "tanh"
_SIGNS: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "subtract",
    ast.Mult: "multiply",
    ast.Div: "divide",
    ast.Pow: "power",
    ast.USub: "negative",
    ast.UAdd: "positive",
}
_NUMPY = {name: getattr(np, name) for name in (*_FUNCTIONS, *_SIGNS.values())} | {"number": float}

Tree = Any  # "rho", a number, or a tuple of an operation's name and its operands.


def _slip(text: str) -> str:
    """The usual causes of a refusal."""
    tokens = re.findall(r"[\d.]+(?:[eE][+-]?\d+)?|\w+|\S", text)
    for token in tokens:
        if token.isidentifier() and token not in ("rho", "ρ", *_FUNCTIONS):
            return f", since {quote(token)} is unknown"
    for one, other in pairwise(tokens):
        if re.match(r"[\d.)ρ]|rho", one) and re.match(r"[\w.(]", other):
            return f", since a * is missing before {quote(other)}"
    return ""


def parse(name: str, text: str) -> Tree:
    problem = InputError(
        f"{name} = {quote(text)} is not a formula{_slip(text[:LONGEST])}: "
        "use numbers, rho, + - * / ^, brackets and "
        f"{', '.join(_FUNCTIONS)}, in at most {LONGEST} characters."
    )

    def read(node: ast.expr) -> Tree:
        match node:
            case ast.Constant(float() | int() as number):
                return float(number)
            case ast.Name("rho" | "ρ"):
                return "rho"
            case ast.BinOp(left, operation, right) if type(operation) in _SIGNS:
                return _SIGNS[type(operation)], read(left), read(right)
            case ast.UnaryOp(operation, operand) if type(operation) in _SIGNS:
                return _SIGNS[type(operation)], read(operand)
            case ast.Call(ast.Name(function), [argument], []) if function in _FUNCTIONS:
                return function, read(argument)
        raise problem

    if len(text) > LONGEST:
        raise problem
    try:
        with warnings.catch_warnings(action="ignore"):
            return read(ast.parse(text.strip().replace("^", "**"), mode="eval").body)
    except (SyntaxError, ValueError, OverflowError, MemoryError, RecursionError):
        raise problem from None


def depth(tree: Tree) -> int:
    return 1 + max(map(depth, tree[1:])) if isinstance(tree, tuple) else 0


def evaluate(tree: Tree, rho: Any, operations: Mapping[str, Any] = _NUMPY) -> Any:
    if isinstance(tree, tuple):
        return operations[tree[0]](*(evaluate(each, rho, operations) for each in tree[1:]))
    return rho if tree == "rho" else operations["number"](tree)


def values(tree: Tree, rho: Any) -> Any:
    """Of the shape of ``rho``, even for a constant."""
    with np.errstate(all="ignore"):
        found = evaluate(tree, np.asarray(rho)) + np.zeros(np.shape(rho))
    return found if np.ndim(found) else found.item()


def parse_formula(name: str, text: str) -> Callable[[np.ndarray], np.ndarray]:
    """For example ``0.02 * (1 + 3 * rho^2)``."""
    tree = parse(name, text)
    return lambda rho: evaluate(tree, rho)
