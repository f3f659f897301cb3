"""The words that people put in headings. ``docs/reference/tables.md`` lists them."""

import re

MISSING = "", "na", "n/a", "#n/a", "nan", "nat", "null", "none", ".", "-", "–", "—", "?"


def _words(text: str) -> frozenset[str]:
    """With their plurals. A single letter has none."""
    return frozenset(word + end for word in text.split() for end in ("", "s")[: len(word)])


TIME = _words(
    "time t timepoint date minute hour day week month year gen generation transfer passage census"
)
NUMBERED_TIME = TIME | _words("min h hr d w wk yr g tag jour día dia")  # As in "Tag 5" or "5 h".
COORDINATE = _words("position distance x")  # Of an edge, or of a patch.
POSITION = COORDINATE | _words("edge front radius extent")
HETEROZYGOSITY = _words("heterozygosity h he het")
COUNT = _words("count n number density abundance")
PATCH = _words("patch deme")
PLACE = _words("p well site plot vial")  # It may be a patch, or hold a whole population.
LOCUS = _words("l loc locus snp rs marker msat")
POPULATIONS = (  # The likeliest come first.
    _words("replicate rep"),
    _words("population pop id run"),
    _words("line flask plate dish landscape colony"),
)
POPULATION = frozenset().union(*POPULATIONS)
TREATMENT = _words("treatment condition species")
INDIVIDUAL = _words("individual ind specimen tube")
SEX = _words("sex")
REMARKS = _words("note comment remark")
BARE = "", "x"  # Beside a number. R puts an X before a heading that is one.

BEFORE_PRESENT = re.compile(
    r"(^|year|yr|age|date|cal)s?[\W_]*(bp|bce?|ago|before.present)(?![a-z])", re.IGNORECASE
)
NO_NAME = re.compile(r"|X|\.\.\.1|Unnamed: 0|index|level_\d")  # As R and pandas head an index.
_UNIT = re.compile(
    r"[(\[].*[)\]]|[nµμumck]?m|px|pixels?|patch(es)?|demes?|wells?|in|inch(es)?|ft|%|#|°C|no\.?"
    r"|a\.?u\.?|microns?|\w*met(er|re)s?|s|units?|id|count|fraction|[yY]{4}-.*"
)
_SUFFIX = re.compile(
    r"[(\[].*|[_. ]+(in )?"
    r"(s|min|h|hr|hours|d|days|years?|gen|[mµuck]?m|px|patches|id|no|nr|number|#)[_.]*$"
)


def bare(name: str) -> str:
    """A column's name without its case or its unit, as in "Time (days)" or "position_mm"."""
    return _SUFFIX.sub("", name.lower()).strip()


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text)) or text.lower() in NUMBERED_TIME


def is_missing(text: str) -> bool:
    return text.lower() in MISSING
