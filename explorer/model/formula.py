"""A function of the density from a typed formula. Only arithmetic is allowed; nothing is run."""

import ast
from collections.abc import Callable
from typing import Any

import numpy as np

from explorer.inputs import InputError, quote

_OPERATIONS: dict[type, Any] = {
    ast.Add: np.add,
    ast.Sub: np.subtract,
    ast.Mult: np.multiply,
    ast.Div: np.divide,
    ast.Pow: np.power,
    ast.USub: np.negative,
    ast.UAdd: np.positive,
}
_FUNCTIONS = {"exp": np.exp, "log": np.log, "sqrt": np.sqrt, "tanh": np.tanh}
_LONGEST = 300


def parse_formula(name: str, text: str) -> Callable[[np.ndarray], np.ndarray]:
    """For example ``0.02 * (1 + 3 * rho^2)``."""
    problem = InputError(
        f"{name} = {quote(text)} is not a formula: use numbers, rho, + - * / ^, brackets and "
        f"{', '.join(_FUNCTIONS)}, in at most {_LONGEST} characters."
    )

    def value(node: ast.expr, rho: np.ndarray) -> Any:
        match node:
            case ast.Constant(float() | int() as number):
                return float(number)
            case ast.Name("rho" | "ρ"):
                return rho
            case ast.BinOp(left, operation, right) if type(operation) in _OPERATIONS:
                return _OPERATIONS[type(operation)](value(left, rho), value(right, rho))
            case ast.UnaryOp(operation, operand) if type(operation) in _OPERATIONS:
                return _OPERATIONS[type(operation)](value(operand, rho))
            case ast.Call(ast.Name(function), [argument], []) if function in _FUNCTIONS:
                return _FUNCTIONS[function](value(argument, rho))
        raise problem

    if len(text) > _LONGEST:
        raise problem
    try:
        tree = ast.parse(text.strip().replace("^", "**"), mode="eval").body
    except (SyntaxError, ValueError):
        raise problem from None
    value(tree, np.empty(0))
    return lambda rho: value(tree, rho)
