"""The law of ``model/law.py``, compiled: as it stands for one deme, and fused for sixteen.

The kernels know the law only through this file.
"""

import ast
import inspect
from collections import namedtuple
from collections.abc import Callable
from typing import Any

import numpy as np

from explorer.compiler import helper
from explorer.model import PARAMETERS, Model, law
from explorer.sim.kernel.elementary import log, power, power_from_log
from explorer.sim.kernel.lanes import Vector, double, fma, load, single, store

# A model's parameters, in the form that compiled code takes.
_Numbers = namedtuple("_Numbers", sorted(PARAMETERS))  # type: ignore[misc]
Law = Any


def law_of(model: Model) -> Law:
    return _Numbers(**{name: float(getattr(model, name)) for name in PARAMETERS})


class _Fuser(ast.NodeTransformer):
    """Rewrites c (1 + g x) as one multiply-add of x, and rho^b as an argument."""

    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        if ast.unparse(node) == "rho ** law.b":
            return ast.Name("crowding", ast.Load())
        self.generic_visit(node)
        match node.op, node.right:
            case ast.Mult(), ast.BinOp(ast.Constant(1), ast.Add(), ast.BinOp(g, ast.Mult(), x)):
                match node.left, g:
                    case ast.Attribute() as c, ast.Attribute():
                        return _expression("fma({x}, {c} * {g}, {c})", x=x, c=c, g=g)
                    case ast.BinOp(ast.Attribute() as c, ast.Mult(), y), ast.Attribute():
                        return _expression("({y}) * fma({x}, {c} * {g}, {c})", x=x, y=y, c=c, g=g)
        return node


def _expression(form: str, **parts: ast.expr) -> ast.expr:
    text = form.format(**{name: ast.unparse(part) for name, part in parts.items()})
    return ast.parse(text, mode="eval").body


def _fused(rate: Callable[..., Any]) -> Any:
    """A rate as a function of the law and of vectors of rho and rho^b."""
    function: Any = ast.parse(inspect.getsource(rate)).body[0]
    formula = ast.unparse(_Fuser().visit(function.body[-1].value))
    scope = {"fma": fma, "__name__": __name__}
    exec(f"def {rate.__name__}(law, rho, crowding): return {formula}", scope)
    return helper(scope[rate.__name__])  # type: ignore[arg-type]


migration_of_one, growth_of_one = helper(law.migration), helper(law.growth)
_migration, _growth = _fused(law.migration), _fused(law.growth)


@helper
def prepare_migration(law: Law, n: np.ndarray, blocks: range, scratch: np.ndarray) -> None:
    """Leave rho^b in ``scratch``. Two short loops run much faster than one long one."""
    if law.b != 1:
        per_capacity = 1 / law.N
        for at in blocks:
            store(scratch, at, log(single(load(n, at) * per_capacity)))
        for at in blocks:
            store(scratch, at, power_from_log(load(scratch, at), law.b))


@helper
def prepared_migration(law: Law, rho: Vector, scratch: np.ndarray, at: int) -> Vector:
    """m for a block in double precision, after ``prepare_migration``."""
    return _migration(law, rho, rho if law.b == 1 else double(load(scratch, at)))


@helper
def migration(law: Law, rho: Vector) -> Vector:
    """m for a block in single precision."""
    return _migration(law, rho, rho if law.b == 1 else power(rho, law.b))


@helper
def growth(law: Law, rho: Vector) -> Vector:
    """r for a block. It may not use rho^b, which is not known after dispersal."""
    return _growth(law, rho, None)
