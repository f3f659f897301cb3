"""The stepping-stone model as the paper states it: one deme at a time, with exact binomials."""

import numpy as np

from explorer.sim.kernel.box import Box
from explorer.sim.kernel.lanes import LANES
from explorer.sim.kernel.rates import Law, growth_of_one, migration_of_one
from explorer.support.compiler import helper


@helper
def generation(law: Law, box: Box, reach: int, random: np.random.Generator, taping: bool) -> None:
    """Disperse, grow and sample. If ``taping``, leave f (1 - f) / n' in ``box.noise[0]``.

    n~ = n (1 - m) + half of those who leave each neighbour, and a~ likewise
    n^ = n~ (1 + r(n~ / N))
    n' ~ Bin(N, n^ / N),   a' ~ Bin(n', f),   f = a~ / n~

    An advantage of allele 1 adds to its m, its r or its f, as ``model/selection.py`` says.
    """
    n, a, variance = box.total[LANES:], box.first[LANES:], box.noise[0, LANES:]
    n_out, a_out = box.work[0], box.work[1]
    demes = min(reach, box.size)
    variance[:reach] = 0
    for x in range(demes):
        to_each_side = migration_of_one(law, n[x] / law.N) / 2
        extra = law.s_dispersal * to_each_side * a[x]
        n_out[x], a_out[x] = to_each_side * n[x] + extra, to_each_side * a[x] + extra
    for x in range(demes):
        left, right = max(x - 1, 0), min(x + 1, demes - 1)  # Both ends reflect.
        n_mixed = n[x] - 2 * n_out[x] + n_out[left] + n_out[right]
        a_mixed = a[x] - 2 * a_out[x] + a_out[left] + a_out[right]
        if n_mixed <= 0:
            n[x] = a[x] = 0
            continue
        density = n_mixed / law.N
        r, frequency = growth_of_one(law, density), min(max(a_mixed / n_mixed, 0.0), 1.0)
        gain = 1 + r + law.s_growth * r * frequency
        grown = density * gain
        if law.s_growth != 0 and gain > 0:
            frequency *= (1 + r + law.s_growth * r) / gain
        frequency *= (1 + law.s_fitness) / (1 + law.s_fitness * frequency)
        frequency = min(max(frequency, 0.0), 1.0)
        n[x] = random.binomial(int(law.N), min(max(grown, 0.0), 1.0))
        a[x] = random.binomial(int(n[x]), frequency)
        if taping:
            variance[x] = frequency * (1 - frequency) / max(n[x], 1)
