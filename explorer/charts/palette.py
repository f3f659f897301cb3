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
    "measured": ("#c2410c", "#ff8f5c"),
    "least": ("#fff6cc", "#141a45"),  # These four are a scale, which lines in ink show on.
    "less": ("#b3e0a6", "#174a73"),
    "more": ("#52b8c4", "#1b7a6e"),
    "most": ("#4a7fd1", "#7d8f1c"),
    "pulled": ("#e377b0", "#f29ac7"),
    "semi-pushed": ("#7449c4", "#9a76e8"),
    "fully-pushed": ("#12907f", "#2cb8a4"),
}
LIGHT, DARK = ({name: pair[k] for name, pair in _COLOURS.items()} for k in (0, 1))
REGIME_MARKERS = {"pulled": "circle", "semi-pushed": "triangle", "fully-pushed": "square"}
