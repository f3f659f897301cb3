"""Panel's private parts."""

from typing import Any

import panel as pn
from bokeh.document import Document
from panel.custom import JSComponent
from panel.io.resources import get_dist_path
from panel.io.state import set_curdoc


def load_into_notebook() -> None:
    if not pn.extension._loaded:
        pn.extension(inline=True)


class Component(JSComponent):
    """A component that works with no network, and answers a crowd."""

    @property
    def is_rendered(self) -> bool:
        return bool(self._models)

    def _get_model(self, doc: Document, *rest: Any, **options: Any) -> Any:
        # Panel points its style sheets away from its CDN only while it writes a page's HTML,
        # which it does not do for a session that begins with a connection.
        if doc.session_context:
            doc.template_variables.setdefault("dist_url", get_dist_path())
        return super()._get_model(doc, *rest, **options)

    def _process_bokeh_event(self, doc: Document, event: Any) -> None:
        """Without Panel's busy flag, which is slow to set and which every open page watches."""
        with set_curdoc(doc):
            self._process_event(event)
