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
    "cli/commands.py": {"argparse:_ActionsContainer": ["_negative_number_matcher"]},
}


@pytest.mark.parametrize(
    ("ours", "theirs"), [(ours, theirs) for ours, each in RELIED_ON.items() for theirs in each]
)
def test_the_library_still_has_what_we_rely_on(ours, theirs):
    source = inspect.getsource(resolve_name(theirs))
    lost = [words for words in RELIED_ON[ours][theirs] if words not in source]
    assert not lost, f"{theirs} no longer has {lost}, which explorer/{ours} relies on."


def test_no_other_module_uses_a_name_that_is_private_and_not_ours():
    trees = {path: ast.parse(path.read_bytes()) for path in PACKAGE.rglob("*.py")}
    for ours in RELIED_ON:
        del trees[PACKAGE / ours]
    defined, used = {"_replace", "_exit", "_send_msg"}, set()  # These three are documented.
    for node in (node for tree in trees.values() for node in ast.walk(tree)):
        if isinstance(node, ast.FunctionDef):
            defined.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            defined.add(node.id)
        elif isinstance(node, ast.Attribute):
            (defined if isinstance(node.ctx, ast.Store) else used).add(node.attr)
        elif isinstance(node, ast.ImportFrom) and not node.module.startswith("explorer"):
            used.update(alias.name for alias in node.names)
    private = {name for name in used if name.startswith("_") and not name.endswith("__")}
    assert len(private) > 50 and private - defined == set()
