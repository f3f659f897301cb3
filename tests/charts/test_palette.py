"""The alleles' colours stay apart for colour-blind readers."""

import numpy as np
import pytest
from matplotlib.colors import to_rgb
from scipy.spatial.distance import pdist

from explorer.charts.palette import ALLELE_COLORS, DARK, LIGHT

# On linear red, green and blue. From Machado, Oliveira and Fernandes (2009), at full severity.
EYES = {
    "usual": np.eye(3),
    "protan": [[0.1523, 1.0526, -0.2049], [0.1145, 0.7863, 0.0992], [-0.0039, -0.0481, 1.052]],
    "deutan": [[0.3673, 0.8606, -0.228], [0.2801, 0.6725, 0.0474], [-0.0118, 0.0429, 0.9689]],
    "tritan": [[1.2555, -0.0767, -0.1788], [-0.0784, 0.9308, 0.1476], [0.0047, 0.6914, 0.3039]],
}
# Ottosson's Oklab, in which a distance of about 0.02 can just be seen.
CONES = [[0.4122, 0.5363, 0.0514], [0.2119, 0.6807, 0.1074], [0.0883, 0.2817, 0.63]]
OKLAB = [[0.2105, 0.7936, -0.0041], [1.978, -2.4286, 0.4506], [0.0259, 0.7828, -0.8087]]


def nearest(colours, eye):
    encoded = np.array([to_rgb(each) for each in colours]).T
    linear = np.where(encoded > 0.04045, ((encoded + 0.055) / 1.055) ** 2.4, encoded / 12.92)
    return pdist((OKLAB @ np.cbrt(CONES @ (eye @ linear).clip(0, 1))).T).min()


@pytest.mark.parametrize("palette", [LIGHT, DARK])
@pytest.mark.parametrize(("count", "least"), [(4, 0.12), (8, 0.06), (12, 0.04)])
def test_fewer_alleles_are_further_apart(palette, count, least):
    colours = [palette[name] for name in ALLELE_COLORS[:count]]
    assert min(nearest(colours, eye) for eye in EYES.values()) > least
