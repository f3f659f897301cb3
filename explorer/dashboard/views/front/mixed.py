"""Allele shares in many runs of the front, beside those of two well-mixed populations."""

from explorer.dashboard.views.base import Part


class MixedView(Part):
    pass
