"""Param parameters that are checked together, and change together or not at all."""

from collections.abc import Mapping
from typing import Any

import param
from param.parameterized import (
    Parameters,
    Undefined,
    _syncing,
    batch_call_watchers,
    resolve_ref,
    resolve_value,
)

from explorer.support.inputs import InputError


class _Namespace(Parameters):
    """Param's own ``update`` sets one parameter after another, and stops halfway at a bad one."""

    def _update(self, arg: Any = Undefined, /, **values: Any) -> dict[str, Any]:
        store: Any = self.self
        values = dict(() if arg is Undefined else arg) | values
        before = {name: getattr(store, name, None) for name in values}
        if self._TRIGGER and all(values[name] is before[name] for name in values):
            store._write(values)  # Even a read-only one may be triggered.
        else:
            store._set(values)
        return before


class _OwnNamespace:
    def __get__(self, store: Any, kind: Any) -> Parameters:
        return kind._param__parameters if store is None else _Namespace(kind, self=store)


class Store(param.Parameterized):
    """Every change goes through ``_checked``, and watchers run only once all of it is made."""

    param: Any = _OwnNamespace()

    _is_built = False

    def __init__(self, **constants: Any) -> None:
        super().__init__(**constants)
        self._is_built = True

    def _checked(self, values: dict[str, Any]) -> dict[str, Any]:
        """The values as they are kept, with any that follow from them. It may raise."""
        raise NotImplementedError

    def _check_one(self, name: str, value: Any) -> Any:
        raise NotImplementedError

    def __setattr__(self, name: str, value: Any) -> None:
        if name != "name" and name in type(self).param and self._is_built:
            self._set({name: value})
        else:
            super().__setattr__(name, value)

    def _set(self, values: dict[str, Any]) -> None:
        # A value may be a reference, such as a widget, which then goes on driving its parameter.
        links = {name: value for name, value in values.items() if resolve_ref(value)}
        checked = self._checked(
            values | {name: resolve_value(link) for name, link in links.items()}
        )
        for name, link in links.items():
            checked[name] = param.bind(self._check_one, name, link)
        try:
            self._write(checked)
        except ValueError as error:  # Param's own refusal.
            raise InputError(" ".join(str(error).split())) from None

    def _write(self, values: Mapping[str, Any]) -> None:
        """Set values that need no check, read-only ones too."""
        with batch_call_watchers(self):
            for name, value in values.items():
                if type(self).param[name].constant:  # Without telling widgets that it is editable.
                    declared = self.param[name]
                    object.__setattr__(declared, "constant", False)
                    super().__setattr__(name, value)
                    object.__setattr__(declared, "constant", True)
                else:
                    super().__setattr__(name, value)

    def _choose(self, **values: Any) -> None:
        """A visitor's change. Unlike a script's, it leaves a widget that drives it attached."""
        with batch_call_watchers(self), _syncing(self, tuple(values)):
            self._set(values)
