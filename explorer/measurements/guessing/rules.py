"""The order in which the rules give each column its role."""

from explorer.measurements.editing import known_roles, with_all_roles
from explorer.measurements.guessing import counts, courses, labels, loci, summaries, surveys
from explorer.measurements.guessing.guess import Guess
from explorer.measurements.guessing.headings import check_headed
from explorer.measurements.layout import AGO, LEFT_OUT
from explorer.measurements.names import BEFORE_PRESENT


def _find_roles(guess: Guess) -> None:
    check_headed(guess.table)
    if surveys.find(guess):
        summaries.leave_out_rows(guess)
    else:
        courses.find_time(guess)
        if not guess.having("time"):
            courses.find_times_in_headings(guess)
        elif not (loci.find(guess) or counts.find(guess)):
            courses.find_values(guess)
        summaries.leave_out_columns(guess)
        summaries.leave_out_rows(guess)
        labels.find(guess)
    guess.give(LEFT_OUT, guess.free)


def complete(guess: Guess) -> None:
    """Decide all that ``guess.layout`` leaves open, but for the fronts of counts."""
    table, given = guess.table, known_roles(guess.table, guess.layout)
    guess.roles = {k: "time" if role == AGO else role for k, role in given.items()}
    if "columns" in guess.layout.undecided:
        try:
            _find_roles(guess)
        finally:  # After a refusal too, the page shows the roles that are known.
            for column in guess.having("time"):
                if given.get(column) == AGO or BEFORE_PRESENT.search(table.headings[column]):
                    guess.give(AGO, [column])
            guess.layout = with_all_roles(table, guess.layout, guess.roles)
    if guess.having("locus"):
        loci.find_spelling(guess)
