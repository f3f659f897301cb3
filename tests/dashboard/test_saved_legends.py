"""The legends of the page's charts, as they are saved."""

import pytest

from tests.charts.legends import assert_legend_is_clear
from tests.dashboard.asking import open_session, until

PAIR = {"m0": "0.2", "r0": "0.1", "N": "200", "pin": "1_1_0_0.1_0.1_300"}
# For each view: its link, and whether it has something to show.
VIEWS = {
    "compare": (PAIR, lambda view: view.visit.estimate.ne and view.visit.pinned.ne),
    "selection": (PAIR, lambda view: all(each[0].probability for each in view.points)),
    "plane": (PAIR, lambda view: all(job.settling.settlement for job in view.player.jobs())),
    "classify": ({"table": "example"}, lambda view: view.speeds.groups),
}


@pytest.mark.slow
@pytest.mark.parametrize("tab", VIEWS)
def test_each_tells_its_series_apart(room, tab):
    link, is_ready = VIEWS[tab]
    session = open_session(room, tab=tab, **link)
    view = session._tabs[tab]
    until(lambda: is_ready(view), session)
    part = view.speeds if tab == "classify" else view
    charts = [part._chart(figure, past=True) for figure in part.figures().values()]
    assert any(charts)
    for chart in filter(None, charts):
        assert_legend_is_clear(chart)
