from explorer.charts.figures import legend_of, look_of


def assert_legend_is_clear(chart):
    """No two entries look alike, and no entry stands for series that look different."""
    entries = legend_of(chart)
    looks = [(*look_of(each), each.alpha, each.size) for each in entries.values()]
    assert len({str(each) for each in looks}) == len(looks), list(entries)
    for each in chart.series:
        if each.legend and each.kind != "label" and len(each.x) and not each.key:
            entry = entries.get(f"{each.name}, {each.detail}") or entries[each.name]
            assert look_of(entry) == look_of(each), each.name
