"""The words that options take. They stand apart, so that a command's help imports no science."""

METHODS = "ancestry", "fit", "scaled", "auto"
TREE_METHODS = "ancestry", "scaled", "auto"
FIXATION_METHODS = "auto", "scaled", "lattice"
TRAITS = "fitness", "growth", "dispersal"
SHAPES = "strip", "colony"
SAMPLERS = "fast", "exact"
DISPERSAL_LAWS = "flux", "source-deme"
QUANTITIES = "position", "heterozygosity"
HOLDINGS = *QUANTITIES, "count"  # What the user may say that a wide table holds.
# When in a generation an experimenter may have counted.
AFTER_BREEDING, AFTER_MOVING = ORDERS = "after-breeding", "after-moving"
PICTURES = "svg", "pdf", "png", "html"
MOVING = "front", "tip", "picture"  # The charts that can be saved as a GIF too.

_ALONG_FRONT = "profile", "ancestors", "drift"
# The charts of each type of result, as in ``charts/catalogue.py``. The first is the default.
KINDS = {
    "Model": ("phase", "laws", "migration", "growth", "along-A", "along-B", *_ALONG_FRONT),
    "Wave": _ALONG_FRONT,
    "Simulation": ("front", "history", "tip", "share", "decay", "travel"),
    "Estimate": ("convergence", "decay", "ancestors", "drift", "travel", "spread"),
    "Genealogy": ("spectrum", "tree", "lineages"),
    "Fixation": ("chance",),
    "Sectors": ("picture", "decay", "sectors", "travel"),
    "Measurements": ("fit", *QUANTITIES),
    "Inference": ("censuses", "migration", "growth", "phase"),
    "list": ("ne", "collapsed", "wandering", "phase"),
}
