"""Param's private parts, for parameters that are checked together and change together."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import param
from param.parameterized import Parameters, Undefined, _syncing


class _Namespace(Parameters):
    def _update(self, arg: Any = Undefined, /, **values: object) -> dict[str, object]:
        owner: Any = self.self
        values = dict(() if arg is Undefined else arg) | values
        before = {name: getattr(owner, name, None) for name in values}
        if self._TRIGGER and all(values[name] is before[name] for name in values):
            owner._write(values)  # Even a read-only one may be triggered.
        else:
            owner._set(values)
        return before


class AtomicUpdates:
    """A ``param`` attribute whose ``update`` hands all its values to the owner's ``_set`` at once.

    Param's own sets one parameter after another, and stops halfway at a bad one.
    """

    def __get__(self, owner: param.Parameterized | None, kind: Any) -> Parameters:
        return kind._param__parameters if owner is None else _Namespace(kind, self=owner)


@contextmanager
def keeping_widgets(owner: param.Parameterized, names: Iterable[str]) -> Iterator[None]:
    """Setting these parameters then leaves any widget that drives them attached."""
    with _syncing(owner, tuple(names)):
        yield


@contextmanager
def unlocked(declared: param.Parameter) -> Iterator[None]:
    """Unlike ``edit_constant``, this does not tell the parameter's widgets that it is editable."""
    was_constant = declared.constant
    object.__setattr__(declared, "constant", False)
    try:
        yield
    finally:
        object.__setattr__(declared, "constant", was_constant)
