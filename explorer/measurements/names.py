"""The words that people put in headings."""

import re

# What people call the column of each role. The first name is ours, and wins over the others.
NAMES = {
    "population": ("replicate", "rep", "population", "pop", "id", "run"),
    "time": ("time", "t", "day", "days", "hour", "hours", "generation", "week", "year", "date"),
    "position": ("position", "edge", "distance", "x", "radius", "extent"),
    "heterozygosity": ("heterozygosity", "h", "he", "het"),
}
MISSING = "", "na", "n/a", "#n/a", "nan", "nat", "null", "none", ".", "-", "–", "—", "?"


def _any_of(words: str) -> re.Pattern[str]:
    """A pattern that finds one of the words, or its plural, among others as in "edge_day"."""
    return re.compile(rf"(?<![^\W\d_])({'|'.join(words.split())})(e?s)?(?![^\W\d_])", re.IGNORECASE)


TIME_WORD = _any_of(
    "t tp time timepoint date age s sec second min minute h hr hour d day dpi hpi w wk week mo "
    "month y yr year g gen generation transfer passage cycle step frame census "
    "zeit tag stunde woche monat jahr temps jour heure semaine mois année "
    "tiempo d[ií]a hora semana a[ñn]o giorno dag uur jaar"
)
NO_WORD = "", "x"  # R puts an X before a heading that is a number.
PATCH_WORD = _any_of("p patch well deme site plot cell box pot leaf quadrat bin chamber")
POPULATION_WORD = re.compile(r"rep|pop|run|line|id")
LOCUS_WORD = _any_of("loc locus loci snp rs marker msat ssr allele")
COUNT_WORD = _any_of("n count density densitie abundance individual")
SPECIES_WORD = _any_of("species sp spp taxon")
INDIVIDUAL_WORD = _any_of("individual ind indiv id specimen animal plant name")
SEX = "sex", "gender"
VESSEL = re.compile(r"line|flask|plate|dish|landscape|arena|colony|tube|vial|well|block|chip")
TREATMENT_WORD = _any_of("treatment trt condition")
_UNIT = re.compile(
    r"[(\[].*[)\]]|[nµμumck]?m|px|pixels?|patch(es)?|demes?|wells?|in|inch(es)?|ft|%|#|°C|no\.?"
    r"|a\.?u\.?|microns?|\w*met(er|re)s?|units?|id|count|fraction|[yY]{4}-.*"
)
NO_NAME = re.compile(r"|X|\.\.\.1|Unnamed: 0|index|level_\d")  # As R and pandas head an index.
_UNIT_SUFFIX = re.compile(
    r"[(\[].*|[_. ]+(in )?(s|min|h|hr|hours|d|days|years?|gen|[mµuck]?m|px|patches|id)[_.]*$"
)


def bare(name: str) -> str:
    """A column's name without its case or its unit, as in "Time (days)" or "position_mm"."""
    return _UNIT_SUFFIX.sub("", name.lower()).strip()


def is_unit(text: str) -> bool:
    return bool(_UNIT.fullmatch(text) or TIME_WORD.fullmatch(text))


def is_missing(text: str) -> bool:
    return text.lower() in MISSING
