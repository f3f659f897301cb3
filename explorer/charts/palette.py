"""One colour for each allele and regime everywhere, safe for colour-blind readers."""

import numpy as np

_COLOURS = {  # In the light theme and in the dark one.
    "ink": ("#1b2230", "#e9ecf2"),
    "muted": ("#596274", "#a5aebe"),
    "card": ("#ffffff", "#1c212c"),
    "rule": ("#dde0e7", "#323a49"),
    "edge": ("#858d9c", "#737d90"),
    "first": ("#0072b2", "#2b8fd0"),
    "second": ("#f0a81e", "#f0b03a"),
    # More alleles, partly after Okabe and Ito and after Paul Tol. The first are furthest apart.
    "third": ("#882255", "#b83a78"),
    "fourth": ("#8fd6f2", "#a5def5"),
    "fifth": ("#009e73", "#22bf8f"),
    "sixth": ("#f5ec62", "#f5ec62"),
    "seventh": ("#2b1f70", "#5646b8"),
    "eighth": ("#d55e00", "#e06a10"),
    "ninth": ("#d98cbb", "#e09ac5"),
    "tenth": ("#3d2b1f", "#70533c"),
    "eleventh": ("#a9e3b4", "#ccf5cf"),
    "twelfth": ("#7f6fe0", "#9486ee"),
    "sea": ("#dbe7f1", "#10161f"),  # A map's walls, its open land and its poor land.
    "land": ("#fbf9f2", "#3a3f47"),
    "poor": ("#d9d0bb", "#585750"),
    "mixed": ("#d9d6cf", "#666a72"),
    "dish": ("#eceff4", "#0d1016"),
    "ice": ("#cfe6f2", "#5f7f96"),
    "measured": ("#c2410c", "#ff8f5c"),
    "more": ("#52b8c4", "#1b7a6e"),
    "most": ("#4a7fd1", "#7d8f1c"),
    "pulled": ("#e377b0", "#f29ac7"),
    "semi-pushed": ("#7449c4", "#9a76e8"),
    "fully-pushed": ("#12907f", "#2cb8a4"),
    # Curves that are compared take these in turn. Each can be read as text on a card.
    "turn-0": ("#1176d6", "#5d92e6"),
    "turn-1": ("#b04a86", "#fc5a9c"),
    "turn-2": ("#4a7d48", "#6ff0b4"),
    "turn-3": ("#512095", "#dabafe"),
    "turn-4": ("#593913", "#efdf45"),
    "turn-5": ("#0d5959", "#1dbdbd"),
}
# A map is the same in both themes. Its scale grows steadily darker, and one ink shows on it all.
_ON_MAPS = {
    "shade-0": "#fbf7d5",
    "shade-1": "#e3f0b6",
    "shade-2": "#bfe3b2",
    "shade-3": "#8fd2bd",
    "shade-4": "#68bccb",
    "shade-5": "#5a9fd4",
    "shade-6": "#6a83cf",
    "unshaded": "#c9cbd0",
    "map-ink": "#10141c",
    "map-ring": _COLOURS["measured"][0],
    "map-pulled": "#f6d3e6",
    "map-semi-pushed": "#d2c3ef",
    "map-fully-pushed": "#b3ded8",
    **{f"map-{name}": pair[0] for name, pair in _COLOURS.items() if name.startswith("turn")},
}
ALLELE_COLORS = [
    *("first", "second", "third", "fourth", "fifth", "sixth"),
    *("seventh", "eighth", "ninth", "tenth", "eleventh", "twelfth"),
]
SHADES = [name for name in _ON_MAPS if name.startswith("shade")]
TURNS = [name for name in _COLOURS if name.startswith("turn")]
LIGHT, DARK = ({name: pair[k] for name, pair in _COLOURS.items()} | _ON_MAPS for k in (0, 1))
REGIME_MARKERS = {"pulled": "circle", "semi-pushed": "triangle", "fully-pushed": "square"}
_SCALE = (68, 1, 84), (59, 82, 139), (33, 145, 140), (94, 201, 98), (200, 190, 30)  # After viridis.


def colors_for(count: int) -> list[str]:
    """The turns. If those are too few, the steps of a scale, each as "#rrggbb"."""
    if count <= len(TURNS):
        return TURNS[:count]
    steps = np.linspace(0, len(_SCALE) - 1, count)
    channels = [np.interp(steps, range(len(_SCALE)), each) for each in zip(*_SCALE, strict=True)]
    return ["#" + bytes(map(round, each)).hex() for each in zip(*channels, strict=True)]


def on_paper(color: str) -> str:
    """A series' colour, for a file or a notebook."""
    return color if color.startswith("#") else LIGHT[color]
