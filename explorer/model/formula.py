"""A function of the density from a typed formula. Only arithmetic is allowed; nothing is run."""

import ast
import warnings
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from explorer.model.spelling import FUNCTIONS, plain_spelling
from explorer.support.inputs import InputError, quote

LONGEST = 300  # Characters.
DEEPEST = 40  # Operations within one another.
_SIGNS: dict[type, str] = {
    ast.Add: "add",
    ast.Sub: "subtract",
    ast.Mult: "multiply",
    ast.Div: "divide",
    ast.Pow: "power",
    ast.USub: "negative",
    ast.UAdd: "positive",
}
_NUMPY = {name: getattr(np, name) for name in (*FUNCTIONS, *_SIGNS.values())} | {"number": float}

Expression = Any  # "rho", a number, or a tuple of an operation's name and its operands.


def _expression_of(node: ast.expr) -> Expression:
    match node:
        case ast.Constant(float() | int() as number):
            return float(number)
        case ast.Name("rho" | "ρ"):
            return "rho"
        case ast.BinOp(left, operation, right) if type(operation) in _SIGNS:
            return _SIGNS[type(operation)], _expression_of(left), _expression_of(right)
        case ast.UnaryOp(operation, operand) if type(operation) in _SIGNS:
            return _SIGNS[type(operation)], _expression_of(operand)
        case ast.Call(ast.Name(function), [argument], []) if function in FUNCTIONS:
            return function, _expression_of(argument)
    raise SyntaxError


def parse(name: str, typed: str) -> tuple[str, Expression]:
    """A formula's plain spelling, and its expression. A refusal quotes it as it was typed."""
    cause = ""
    try:
        if len(typed) <= LONGEST and "#" not in typed:  # Python would not read past a #.
            text = plain_spelling(typed)
            if len(text) <= LONGEST:
                with warnings.catch_warnings(action="ignore"):
                    python = ast.parse(text.strip().replace("^", "**"), mode="eval")
                return text, _expression_of(python.body)
    except InputError as error:
        cause = f", since {error}"
    except (SyntaxError, ValueError, OverflowError, MemoryError, RecursionError):
        pass
    raise InputError(
        f"{name} = {quote(typed)} is not a formula{cause}: use numbers, rho, + - * / ^, brackets "
        f"and {', '.join(FUNCTIONS)}, in at most {LONGEST} characters."
    )


def depth(expression: Expression) -> int:
    return 1 + max(map(depth, expression[1:])) if isinstance(expression, tuple) else 0


def evaluate(expression: Expression, rho: Any, operations: Mapping[str, Any] = _NUMPY) -> Any:
    if isinstance(expression, tuple):
        return operations[expression[0]](
            *(evaluate(each, rho, operations) for each in expression[1:])
        )
    return rho if expression == "rho" else operations["number"](expression)


def values(expression: Expression, rho: Any) -> Any:
    """Of the shape of ``rho``, even for a constant."""
    with np.errstate(all="ignore"):
        found = evaluate(expression, np.asarray(rho)) + np.zeros(np.shape(rho))
    return found if np.ndim(found) else found.item()


def parse_formula(name: str, text: str) -> Callable[[np.ndarray], np.ndarray]:
    """For example ``0.02 * (1 + 3 * rho^2)``."""
    _, expression = parse(name, text)
    return lambda rho: evaluate(expression, rho)
