"""One colour for each allele and regime everywhere, safe for colour-blind readers."""

_COLOURS = {  # In the light theme and in the dark one.
    "ink": ("#1b2230", "#e9ecf2"),
    "muted": ("#596274", "#a5aebe"),
    "card": ("#ffffff", "#1c212c"),
    "rule": ("#dde0e7", "#323a49"),
    "edge": ("#858d9c", "#737d90"),
    "first": ("#0072b2", "#2b8fd0"),
    "second": ("#f0a81e", "#f0b03a"),
    "mixed": ("#d9d6cf", "#666a72"),
    "dish": ("#eceff4", "#0d1016"),
    "ice": ("#cfe6f2", "#5f7f96"),
    "measured": ("#c2410c", "#ff8f5c"),
    "more": ("#52b8c4", "#1b7a6e"),
    "most": ("#4a7fd1", "#7d8f1c"),
    "pulled": ("#e377b0", "#f29ac7"),
    "semi-pushed": ("#7449c4", "#9a76e8"),
    "fully-pushed": ("#12907f", "#2cb8a4"),
}
# A map is the same in both themes. Its scale grows steadily brighter, and one ink shows on it all.
_ON_MAPS = {
    "shade-0": "#957ab4",
    "shade-1": "#8b91d4",
    "shade-2": "#62b1dc",
    "shade-3": "#58c9b1",
    "shade-4": "#98db72",
    "shade-5": "#e6e748",
    "shade-6": "#fffab4",
    "unshaded": "#a4a4a4",
    "map-ink": "#10141c",
}
SHADES = [name for name in _ON_MAPS if name.startswith("shade")]
LIGHT, DARK = ({name: pair[k] for name, pair in _COLOURS.items()} | _ON_MAPS for k in (0, 1))
REGIME_MARKERS = {"pulled": "circle", "semi-pushed": "triangle", "fully-pushed": "square"}
