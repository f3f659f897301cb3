"""A front's position, heterozygosity and sectors at one moment."""

import math

import numpy as np

from explorer.sim.kernel.plane_front import PlaneFront

PURE = 0.95  # The share at which an allele has a place to itself.
_DEPTH = 3  # Sectors are counted in the newest rows or rings of the picture, pooled.


def heterozygosity_of(n: np.ndarray, a: np.ndarray, full: float) -> float:
    """The share of the pairs within a deme that differ, over the row nearest half density."""
    row = np.abs(n.mean(axis=1) - full / 2).argmin()
    n, a = n[row], a[row]
    return float(2 * a @ (n - a) / max(n @ (n - 1), 1))


def sectors_in(shares: np.ndarray) -> int:
    """Along a closed edge, each lasts from where one allele is pure until the other is."""
    alleles = shares[np.maximum(shares, 1 - shares) >= PURE] > 0.5
    borders = int(np.count_nonzero(alleles != np.roll(alleles, 1)))
    return max(borders, 1) if len(alleles) else 0


def _rings(front: PlaneFront, radius: float, reach: int) -> tuple[np.ndarray, np.ndarray]:
    """The rows and the columns of the demes on some circles, indexed [circle, angle]."""
    width = front.plane.width
    angles = np.linspace(0, 2 * math.pi, math.ceil(2 * math.pi * radius) + 1, endpoint=False)
    radii = np.maximum(radius + np.arange(-reach, reach + 1), 0)[:, None]
    rows, columns = (
        np.rint((width - 1) / 2 + radii * part).clip(0, width - 1).astype(int)
        for part in (np.sin(angles), np.cos(angles))
    )
    return rows, columns


def _edge(front: PlaneFront, length: float, blur: float) -> np.ndarray:
    """Allele 1's share along the picture's edge, in pieces of about ``blur`` demes."""
    width, newest = front.plane.width, slice(-math.ceil(_DEPTH * length) - 1, None)
    demes, _, shares = (each[newest] for each in front.settled())
    rows, columns = np.divmod(demes, width)
    place = columns / width
    if front.plane.is_dish:
        middle = (width - 1) / 2
        place = np.arctan2(rows - middle, columns - middle) / (2 * math.pi) % 1
    pieces = (place * max(length // blur, 1)).astype(int)
    counts = np.bincount(pieces)
    return np.bincount(pieces, shares)[counts > 0] / counts[counts > 0]


def observe(front: PlaneFront, front_width: float) -> tuple[float, float, int]:
    """The position or the radius in demes, the heterozygosity, and the number of sectors."""
    n, a, full, width = front.total, front.first, front.law.full, front.plane.width
    area, blur = float(front.plane.total.sum()) / full, max(3, 2 * front_width)
    if front.plane.is_dish:
        position = math.sqrt(area / math.pi)
        length, rings = 2 * math.pi * position, _rings(front, position, math.ceil(blur))
        n, a = n[rings], a[rings]
    else:
        position, length = front.dropped + area / width, width
    return position, heterozygosity_of(n, a, full), sectors_in(_edge(front, length, blur))
