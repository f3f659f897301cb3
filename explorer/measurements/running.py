"""The verb ``measure``."""

import os
from collections.abc import Sequence

from explorer.measurements.fitting import measured
from explorer.measurements.reading import contents_of
from explorer.measurements.request import MeasureRequest
from explorer.measurements.results import Measurements
from explorer.tables.frames import Frame


def measure(
    table: str | os.PathLike[str] | bytes | Frame,
    *,
    skip: float = MeasureRequest.skip,
    replicate: str | None = None,
    time: str | None = None,
    position: str | None = None,
    heterozygosity: str | None = None,
    patch: str | None = None,
    count: str | None = None,
    by: Sequence[str] | str | None = None,
    quantity: str | None = None,
    species: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Measurements:
    """The speed, D_f and N_e of each treatment in an experiment's table.

    A long table has a row for each population and time. A wide one has a row for each population
    and a column for each time, or the other way round. It may hold edges, heterozygosities,
    counts in patches or individuals' genotypes. The layout and the columns are guessed; the
    result's ``read_as`` says how, and the arguments overrule the guess.

    Parameters
    ----------
    table
        The name of a file of delimited text or an .xlsx workbook, its bytes, a DataFrame of pandas
        or Polars, a pandas Series, or "example:edges" or "example:counts", which are simulated.
    skip
        The share of each group's time to leave out at the start, from 0 to 0.9.
    replicate
        The heading of the column that names the populations.
    time
        The heading of the column of times: numbers in any one unit, dates or durations. An unnamed
        index is called "index" in a DataFrame, and "column 1" in a file.
    position
        The heading of a long table's column of edge positions, in any one unit of length.
    heterozygosity
        The heading of a long table's column of heterozygosities, from 0 to 1.
    patch
        The heading of the column that gives each count's patch, by number or by coordinate.
    count
        The heading of a long table's column of counts or densities. A patch without a row is empty.
    by
        The heading or headings of the treatments to group by. The default is every other column
        that labels populations, and an empty list makes one group.
    quantity
        What a wide table holds: "position", "heterozygosity" or "count". By default its headings
        and values decide, and a table that could be either is refused.
    species
        Which species to read, where several were counted: a label in a column, or a word in the
        heading of its counts.
    sheet
        The name or number of a workbook's sheet. The default is the first that is not empty.
    encoding
        A file's code page, such as "cp1250", if it is not Unicode or Windows-1252. It has no
        effect on a DataFrame.

    Returns
    -------
    Measurements
        A ``Group`` for each treatment, in the table's own units, and how the table was read.

    Raises
    ------
    InputError
        If the table cannot be read, or can be read in two ways. The message names the remedy.

    Examples
    --------
    >>> from explorer import measure
    >>> found = measure("example:edges")
    >>> {group.name: round(group.speed, 3) for group in found.groups}
    {'none': 0.056, 'mild': 0.064, 'strong': 0.079}
    """
    request = MeasureRequest.of(locals())
    return measured(contents_of(table, request), request.skip)
