"""The law of ``model/law.py``, compiled: as it stands for one deme, and fused for sixteen.

The kernels know the law only through this file. A typed law reaches them as a table, so it needs
no compiling. Its nodes crowd towards rho = 0, where they leave no error but rounding.
"""

import ast
import inspect
from collections import namedtuple
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import numpy as np

from explorer.model import LAWS, PARAMETERS, Model, law
from explorer.model.selection import NEUTRAL, TRAITS, Selection
from explorer.model.typed import BITS, NODES, OCTAVES, Formula
from explorer.sim.kernel.elementary import at_least, at_most, log, power, power_from_log
from explorer.sim.kernel.lanes import (
    LANES,
    Vector,
    bits_of,
    double,
    fma,
    from_bits,
    load,
    pairs_at,
    single,
    store,
    total,
)
from explorer.support.compiler import helper

# A model in the form that compiled code takes. ``full`` is the count in a deme of the bulk, and
# ``s_fitness`` and its like are allele 1's advantages.
_ADVANTAGES = {f"s_{trait}": trait for trait in TRAITS}
_Numbers = namedtuple("_Numbers", [*sorted(PARAMETERS), *LAWS, "full", *_ADVANTAGES])  # type: ignore[misc]
Law = Any
# A number in single precision has 23 bits of mantissa, below an exponent that is 127 for 1.
_SHIFT, _BEFORE_FIRST = 23 - BITS, (127 - OCTAVES << BITS) - 1
_LEAST, _MOST = 0.999 * NODES[0], 1.999  # The densities that a table covers.
_NO_TABLE = np.zeros(0, np.float32)


@lru_cache(maxsize=256)
def _table(formula: Formula, offset: float) -> np.ndarray:
    """The height above ``offset`` at which each line starts, and its slope.

    The first is flat, and serves for an empty deme. The last of the law's goes on to rho = 2.
    """
    values = formula(NODES)
    slopes = np.diff(values) / np.diff(NODES)
    beyond = values[-1] + slopes[-1] * np.arange(2**BITS) / 2**BITS
    heights = np.concatenate([[formula(0.0)], values[:-1], beyond]) - offset
    slopes = np.concatenate([[0], slopes, np.full(2**BITS, slopes[-1])])
    return np.column_stack([heights, slopes]).astype(np.float32).ravel()


def law_of(model: Model, bulk: float = 1, selection: Selection = NEUTRAL) -> Law:
    """A typed growth is r0 plus its table, so that r at the tip keeps double precision."""
    numbers: Any = {name: float(getattr(model, name)) for name in PARAMETERS}
    migration, growth = (getattr(model, name) for name in LAWS)
    numbers |= dict.fromkeys(LAWS, _NO_TABLE)
    if isinstance(migration, Formula) and migration:
        numbers["migration"] = _table(migration, 0.0)
    if isinstance(growth, Formula) and growth:
        numbers |= {"r0": growth(0.0), "growth": _table(growth, growth(0.0))}
    numbers |= {name: selection.on(trait) for name, trait in _ADVANTAGES.items()}
    return _Numbers(**numbers, full=float(bulk * model.N))  # type: ignore[call-arg]


class _Fuser(ast.NodeTransformer):
    """Rewrites c (1 + g x) as one multiply-add of x, and rho^b as an argument.

    The fast kernel needs the law in this form, and a second copy by hand could come to differ.
    The compiler's own fusing depends on the processor, so a seed would not give the same run.
    Only the source of ``model/law.py`` is ever rewritten and run, and never a user's formula.
    """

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


_migration_of_one, _growth_of_one = helper(law.migration), helper(law.growth)
_migration, _growth = _fused(law.migration), _fused(law.growth)


@helper
def _look_up(table: np.ndarray, rho: Vector) -> Vector:
    """The leading bits of a density, in single precision, are the number of its line."""
    rho = at_most(at_least(rho, _LEAST), _MOST)
    line = bits_of(rho) >> _SHIFT
    height, slope = pairs_at(table, line - _BEFORE_FIRST)
    return fma(slope, rho - from_bits(line << _SHIFT), height)


@helper
def _look_up_one(table: np.ndarray, rho: float) -> float:
    return np.float64(total(_look_up(table, single(rho)))) / LANES  # type: ignore[return-value]


@helper
def migration_of_one(law: Law, rho: float) -> float:
    return _look_up_one(law.migration, rho) if len(law.migration) else _migration_of_one(law, rho)


@helper
def growth_of_one(law: Law, rho: float) -> float:
    return law.r0 + _look_up_one(law.growth, rho) if len(law.growth) else _growth_of_one(law, rho)


@helper
def prepare_migration(law: Law, n: np.ndarray, blocks: range, scratch: np.ndarray) -> None:
    """Leave rho^b, or a typed m, in ``scratch``. Two short loops run much faster than one."""
    per_capacity = 1 / law.N
    if len(law.migration):
        for at in blocks:
            store(scratch, at, _look_up(law.migration, single(load(n, at) * per_capacity)))
    elif law.b != 1:
        for at in blocks:
            store(scratch, at, log(single(load(n, at) * per_capacity)))
        for at in blocks:
            store(scratch, at, power_from_log(load(scratch, at), law.b))


@helper
def prepared_migration(law: Law, rho: Vector, scratch: np.ndarray, at: int) -> Vector:
    """m for a block in double precision, after ``prepare_migration``."""
    if len(law.migration):
        return double(load(scratch, at))
    return _migration(law, rho, rho if law.b == 1 else double(load(scratch, at)))


@helper
def migration(law: Law, rho: Vector) -> Vector:
    """m for a block in single precision."""
    if len(law.migration):
        return _look_up(law.migration, rho)
    return _migration(law, rho, rho if law.b == 1 else power(rho, law.b))


@helper
def growth(law: Law, rho: Vector) -> Vector:
    """r for a block. It may not use rho^b, which is not known after dispersal."""
    if len(law.growth):
        return double(_look_up(law.growth, single(rho))) + law.r0
    return _growth(law, rho, None)
