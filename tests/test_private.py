"""The private parts of other libraries that we use. A failure names what a new release has changed.

Those of BokehJS are checked in ``browser/test_slow_device.py``.
"""

import ast
import inspect
from pathlib import Path
from pkgutil import resolve_name

import pytest

import explorer
from explorer.support import of_numba

PACKAGE = Path(explorer.__file__).parent
# For each of our modules: a library's object, and the words that its source must still hold.
RELIED_ON = {
    "dashboard/private/of_param.py": {
        "param.parameterized:Parameters.update": ["._update("],
        "param.parameterized:Parameters.trigger": ["_TRIGGER = True", ".update("],
        "param.parameterized:Parameters._sync_refs": ["_syncing(", ".update("],
        "param.parameterized:ParameterizedMetaclass": ["_param__parameters"],
    },
    "dashboard/private/of_panel.py": {
        "panel:extension": ["_loaded"],
        "panel.viewable:Renderable": ["self._models", "def _get_model("],
        "panel.reactive:Syncable._process_bokeh_event": ["self._process_event(event)"],
        "panel.io.resources:patch_model_css": ["dist_url"],
    },
    "dashboard/private/of_bokeh.py": {
        "bokeh.server.server:BaseServer": ["self._tornado ="],
        "bokeh.server.session:ServerSession": ["self._subscribed_connections"],
        "bokeh.server.connection:ServerConnection": ["self._socket"],
        "tornado.websocket:WebSocketProtocol13": ["def start_pinging(", "params.ping_interval"],
    },
    "support/of_numba.py": {
        "numba.core.dispatcher:Dispatcher": ["_cache.load_overload(", "_cache.save_overload("],
        "numba.core.caching:Cache": ["def flush(", "def load_overload(self, sig, target_context)"],
        "numba.core.cgutils:get_or_insert_function": ["(module, fnty, name)"],
        "numba.core.options:DefaultOptions": [*of_numba.NO_WRAPPERS, "_nrt"],
    },
    "charts/elements.py": {"holoviews:extension": ["_loaded"]},
    "cli/running.py": {"argparse:_ActionsContainer": ["_negative_number_matcher"]},
}


@pytest.mark.parametrize(
    ("ours", "theirs"), [(ours, theirs) for ours, each in RELIED_ON.items() for theirs in each]
)
def test_the_library_still_has_what_we_rely_on(ours, theirs):
    source = inspect.getsource(resolve_name(theirs))
    lost = [words for words in RELIED_ON[ours][theirs] if words not in source]
    assert not lost, f"{theirs} no longer has {lost}, which explorer/{ours} relies on."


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
    paths = set(PACKAGE.rglob("*.py")) - {PACKAGE / ours for ours in RELIED_ON}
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
