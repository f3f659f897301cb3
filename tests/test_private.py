"""What we need of other libraries' private parts. A failure names what a new release has changed.

The tests of a real server cover ``of_bokeh.py`` (host names, and pings in
``dashboard/test_server.py``). ``cli/test_environments.py`` covers numba's cache, and
``browser/test_slow_device.py`` covers BokehJS.
"""

import ast
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import panel as pn
import pytest
from bokeh.document import Document
from panel.models.esm import DataEvent

import explorer
from explorer.cli.running import parse
from explorer.dashboard.private.of_panel import Component
from explorer.support import compiler

PACKAGE = Path(explorer.__file__).parent
USERS_OF_PRIVATE_NAMES = (
    "dashboard/private/of_panel.py",
    "dashboard/private/of_bokeh.py",
    "support/of_numba.py",
    "charts/elements.py",
    "cli/running.py",
)


class Listener(Component):
    _esm = "export function render() {}"

    def _handle_msg(self, data):
        self.heard = data, pn.state.curdoc, pn.state.busy


def test_a_component_knows_whether_it_is_shown():
    component = Listener()
    assert not component.is_rendered
    component.get_root(Document())
    assert component.is_rendered


def test_a_served_component_takes_panel_s_style_sheets_from_our_server():
    document = Document()
    document._session_context = lambda: SimpleNamespace(id="a", session=None, request=None)
    sheets = [getattr(each, "url", "") for each in Listener().get_root(document).stylesheets]
    assert any(sheets) and not any(url.startswith("http") for url in sheets)


def test_a_message_arrives_with_its_document_and_leaves_panel_s_busy_flag_alone():
    component, document = Listener(), Document()
    model = component.get_root(document)
    component._server_event(document, DataEvent(model, data="hello"))
    assert component.heard == ("hello", document, False)


IN_A_NOTEBOOK = """
import holoviews as hv, panel as pn
import explorer.charts.elements, explorer.dashboard.app
from explorer import Explorer, Model, plot

def counted(kind):
    load = kind.__call__
    kind.__call__ = lambda self, *a, **k: calls.append(kind) or load(self, *a, **k)

calls = []
counted(pn.extension), counted(hv.extension)
explorer.charts.elements.in_notebook = explorer.dashboard.app.in_notebook = lambda: True
Explorer(), plot(Model(), "migration")
assert {pn.extension, hv.extension} <= set(calls), calls
calls.clear()
Explorer(), plot(Model(), "migration")
assert not calls, calls
"""


@pytest.mark.slow
def test_a_notebook_loads_each_library_s_scripts_once():
    command = sys.executable, "-m", "IPython", "--HistoryManager.enabled=False", "-c"
    subprocess.run([*command, IN_A_NOTEBOOK], check=True)


def test_compiled_code_counts_no_references_and_a_helper_has_no_wrapper():
    @compiler.helper
    def first(values):
        return values[0]

    @compiler.helper
    def same(values):
        return values

    def twice(values):
        return 2 * first(same(values))

    compiled = compiler.numba.njit(**compiler.FLAGS)(twice)
    assert compiled(np.ones(1)) == 2
    for helper in first, same:
        (code,) = helper.inspect_llvm().values()
        assert "NRT_incref" not in code and "cpython" not in code and "cfunc" not in code


def test_a_flag_s_value_may_start_with_a_minus_sign():
    given = parse(["theory", "--A", "-1e-1", "--growth", "-rho*(rho-1)/10"]).given
    assert (given["A"], given["growth"]) == (-0.1, "-rho*(rho-1)/10")


def is_private(name):
    return name.startswith("_") and not name.endswith("__")


def origin_of(node):
    """The name that a chain such as ``pn.state.curdoc()[0]`` starts from."""
    while isinstance(node, ast.Attribute | ast.Subscript | ast.Call):
        node = node.func if isinstance(node, ast.Call) else node.value
    return getattr(node, "id", None)


def foreign_private_names(sources):
    """Those that we define nowhere, and those reached from a library, even if we have one too."""
    defined, used, foreign = set(), set(), set()
    for nodes in (list(ast.walk(ast.parse(source))) for source in sources):
        imported = set()
        for node in (x for x in nodes if isinstance(x, ast.Import | ast.ImportFrom)):
            for alias in node.names:
                if not getattr(node, "module", alias.name).startswith("explorer"):
                    imported.add(alias.asname or alias.name.partition(".")[0])
                    foreign.update(f"{getattr(node, 'module', '')}.{alias.name}".split("."))
        for node in nodes:
            if isinstance(node, ast.FunctionDef):
                defined.add(node.name)
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                defined.add(node.id)
            elif isinstance(node, ast.Attribute) and origin_of(node) in imported:
                foreign.add(node.attr)
            elif isinstance(node, ast.Attribute):
                (defined if isinstance(node.ctx, ast.Store) else used).add(node.attr)
    documented = {"_replace", "_exit", "_send_msg"}
    return set(filter(is_private, (used - defined) | foreign)) - documented


def test_no_other_module_uses_a_name_that_is_private_and_not_ours():
    paths = set(PACKAGE.rglob("*.py")) - {PACKAGE / ours for ours in USERS_OF_PRIVATE_NAMES}
    assert len(paths) > 100 and foreign_private_names(x.read_bytes() for x in paths) == set()


@pytest.mark.parametrize(
    "planted",
    [
        "import panel as pn; pn.state._sessions",
        "from panel import state; state._sessions = {}",
        "from panel import _sessions",
        "import panel._sessions",
    ],
)
def test_a_library_s_private_name_is_found_though_we_have_one_like_it(planted):
    ours = "class Ours:\n    def __init__(self): self._sessions = {}"
    assert foreign_private_names([ours]) == set()
    assert foreign_private_names([ours, planted]) == {"_sessions"}
