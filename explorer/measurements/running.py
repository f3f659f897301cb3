"""The verb ``measure``."""

import os
from collections.abc import Mapping, Sequence
from typing import Any

from explorer.measurements.fitting import measured
from explorer.measurements.layout import Layout
from explorer.measurements.reading import contents_of
from explorer.measurements.request import MeasureRequest
from explorer.measurements.results import Measurements
from explorer.tables.frames import Frame


def measure(
    table: str | os.PathLike[str] | bytes | Frame,
    *,
    layout: Layout | Mapping[str, Any] | str | os.PathLike[str] | None = None,
    skip: float = MeasureRequest.skip,
    control: str | None = None,
    replicate: str | None = None,
    time: str | None = None,
    position: str | None = None,
    heterozygosity: str | None = None,
    distance: str | None = None,
    before_present: str | None = None,
    patch: str | None = None,
    count: str | None = None,
    by: Sequence[str] | str | None = None,
    leave_out: Sequence[str] | str | None = None,
    missing: Sequence[str] | str | None = None,
    decimal: str | None = None,
    quantity: str | None = None,
    species: str | None = None,
    loci: str | None = None,
    alleles: str | None = None,
    ploidy: str | int | None = None,
    fronts: str | None = None,
    edge: float | str | None = None,
    average_repeats: bool | None = None,
    window: tuple[float | str | None, float | str | None] | str | None = None,
    length: float | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Measurements:
    """The speed, D_f and N_e of each treatment in an experiment's table.

    A long table has a row for each population and time. A wide one has a row for each population
    and a column for each time, or the other way round. It may hold edges, heterozygosities,
    counts in patches or individuals' genotypes. A survey has a row for each site, and gives a speed
    or the loss of diversity with distance. The result's ``read_as`` and ``layout`` say how the
    table was read.

    Parameters
    ----------
    table
        The name of a file of delimited text or an .xlsx workbook, its bytes, a DataFrame of pandas
        or Polars, a pandas Series, or "example:edges" or "example:counts", which are simulated.
    layout
        How to read it: a ``Layout``, its dictionary, or the name of its JSON file. By default it
        is guessed. The other arguments overrule either.
    skip
        The share of each group's time to leave out at the start, from 0 to 0.9. Nothing is skipped
        of populations that were seen only before and after, or of a ``window`` that has a start.
    control
        The name of the group that ``contrasts`` compares the others with. The default is one that
        is called "control".
    replicate
        The heading of the column that names the populations.
    time
        The heading of the column of times: numbers in any one unit, dates or durations. An unnamed
        index is called "index" in a DataFrame, and "column 1" in a file.
    position
        The heading of a long table's column of edge positions, in any one unit of length.
    heterozygosity
        The heading of a long table's column of heterozygosities, from 0 to 1.
    distance
        The heading of the column of distances in a survey, which has a row for each site.
    before_present
        The heading of a column of times that count backwards, in place of ``time``.
    patch
        The heading of the column that gives each count's patch, by number or by coordinate.
    count
        The heading of a long table's column of counts or densities. A patch without a row is empty.
    by
        The heading or headings of the treatments to group by. The default is every other column
        that labels populations, and an empty list makes one group.
    leave_out
        Columns to leave out, by heading or as "FIRST:LAST", and rows by a word that labels them.
    missing
        More marks for a missing value, such as "-999".
    decimal
        "." or ",", where the numbers leave their decimal mark in doubt.
    quantity
        What a wide table holds: "position", "heterozygosity" or "count". By default its headings
        and values decide, and a table that could be either is refused.
    species
        Which species to read, where several were counted: a label in a column, or a word in the
        heading of its counts.
    loci
        The first and the last column of the genotypes, as "L1:L8", by heading or by number.
    alleles
        How a locus is written: "plain", "3-digits", "2-digits", "two-columns" or "dosages".
    ploidy
        "diploid", "haploid" or "haplodiploid".
    fronts
        Which way counts spread along the patches: "forwards", "backwards", "outwards" or "inwards".
    edge
        Of counts: the furthest patch with at least this many, or with a text such as "50%", where
        they fall to that share of the level behind the front.
    average_repeats
        Whether to average several readings of one population, time and patch, and not refuse them.
    window
        The first and the last time to use, as a pair or as "2:10". None leaves an end open.
    length
        Of the habitat, in the table's unit: 14 for the patches 1 to 14.
    sheet
        The name or number of a workbook's sheet. The default is the first that is not empty.
    encoding
        A file's code page, such as "cp1250", if it is not Unicode or Windows-1252. It has no
        effect on a DataFrame.

    Returns
    -------
    Measurements
        A ``Group`` for each treatment, in the table's own units, their contrasts, and the layout.

    Raises
    ------
    InputError
        If the table cannot be read, or the rules leave a doubt. The message names the remedy.

    Examples
    --------
    >>> from explorer import measure
    >>> found = measure("example:edges")
    >>> {group.name: round(group.speed, 3) for group in found.groups}
    {'none': 0.056, 'mild': 0.064, 'strong': 0.079}
    """
    request = MeasureRequest.of(locals())
    return measured(contents_of(table, request), request.skip, request.control)
