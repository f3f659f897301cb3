"""The browser's modules as one, since nothing serves their files and not every host maps imports.

Each module becomes a function that returns its exports. So the scripts may use only these forms:
``import { a, b } from "./name.js";`` and ``export`` before a ``const``, ``function`` or ``class``.
Those in ``assets/views`` run too, so a view's script can add to what the others export.
"""

import re
from graphlib import TopologicalSorter

from explorer.support.assets import ASSETS

_IMPORT = re.compile(r'^import (\{[^}]*\}) from "[\w./]*/([\w-]+)\.js";$', re.MULTILINE)
_EXPORT = re.compile(r"^export (?=(?:const|class|(?:async )?function\*?) (\w+))", re.MULTILINE)
_SPARE = re.compile(
    r"^\s*(/\*\*(?s:.*?)\*/\n|//.*\n)|^\s+", re.MULTILINE
)  # Comments and indentation.


def bundle(entry: str) -> str:
    """One module with the exports of the script called ``entry``, and all that it needs."""
    sources = {x.stem: x.read_text(encoding="utf-8") for x in sorted(ASSETS.glob("*/*.js"))}
    needs = {name: [each for _, each in _IMPORT.findall(text)] for name, text in sources.items()}
    used = {entry, *(x.stem for x in ASSETS.glob("views/*.js"))}
    while more := {each for name in used for each in needs[name]} - used:
        used |= more
    lines = ["const modules = {};"]
    for name in TopologicalSorter({name: needs[name] for name in sorted(used)}).static_order():
        body = _IMPORT.sub(
            r'const \1 = modules["\2"];', _SPARE.sub("", _EXPORT.sub("", sources[name]))
        )
        exports = ", ".join(_EXPORT.findall(sources[name]))
        lines.append(f'modules["{name}"] = (() => {{\n{body}\nreturn {{ {exports} }};\n}})();')
    exports = ", ".join(_EXPORT.findall(sources[entry]))
    return "\n".join([*lines, f'export const {{ {exports} }} = modules["{entry}"];'])
