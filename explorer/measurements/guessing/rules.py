"""The order in which the rules give each column its role."""

from explorer.measurements.editing import known_roles, with_all_roles
from explorer.measurements.guessing import counts, courses, labels, loci, summaries, surveys
from explorer.measurements.guessing.draft import Draft
from explorer.measurements.guessing.headings import check_headed
from explorer.measurements.layout import AGO, LEFT_OUT
from explorer.measurements.names import BEFORE_PRESENT


def _find_roles(draft: Draft) -> None:
    check_headed(draft.table)
    if surveys.find(draft):
        summaries.leave_out_rows(draft)
    else:
        courses.find_time(draft)
        if not draft.having("time"):
            courses.find_times_in_headings(draft)
        elif not (loci.find(draft) or counts.find(draft)):
            courses.find_values(draft)
        summaries.leave_out_columns(draft)
        summaries.leave_out_rows(draft)
        labels.find(draft)
    draft.give(LEFT_OUT, draft.free)


def complete(draft: Draft) -> None:
    """Decide all that ``draft.layout`` leaves open, but for the fronts of counts."""
    table, given = draft.table, known_roles(draft.table, draft.layout)
    draft.roles = {k: "time" if role == AGO else role for k, role in given.items()}
    if "columns" in draft.layout.undecided:
        try:
            _find_roles(draft)
        finally:  # After a refusal too, the page shows the roles that are known.
            for column in draft.having("time"):
                if given.get(column) == AGO or BEFORE_PRESENT.search(table.headings[column]):
                    draft.give(AGO, [column])
            draft.layout = with_all_roles(table, draft.layout, draft.roles)
    if draft.having("locus"):
        loci.find_spelling(draft)
