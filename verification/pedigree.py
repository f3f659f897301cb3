"""The model for whole individuals, with every parent recorded, and none of the kernels' code."""

from collections import deque

import numpy as np

from explorer import Model, Tree

BEHIND, DEMES = 30, 70


def _generation(model: Model, counts: np.ndarray, random: np.random.Generator) -> tuple:
    """The next counts, and each newcomer's parent. Individuals are numbered from the back."""
    home = np.repeat(np.arange(DEMES), counts)
    leaving = model.migration(counts / model.N)[home]
    # Everyone has three claims, on the demes that its offspring may be born in.
    targets = np.clip(np.concatenate([home - 1, home, home + 1]), 0, DEMES - 1)
    claims = np.concatenate([leaving / 2, 1 - leaving, leaving / 2])
    mixed = np.bincount(targets, claims, DEMES)
    density = mixed / model.N
    born = random.binomial(model.N, np.clip(density * (1 + model.growth(density)), 0, 1))
    order, place = np.argsort(targets, kind="stable"), np.repeat(np.arange(DEMES), born)
    lots = np.cumsum(mixed)[place] - mixed[place] * random.uniform(1e-9, 1 - 1e-9, len(place))
    return born, order[np.searchsorted(np.cumsum(claims[order]), lots)] % len(home)


def _tree(model: Model, history: deque, sampled: np.ndarray) -> Tree:
    nodes = dict(zip(sampled.tolist(), range(len(sampled)), strict=True))
    parents, ages = [-1] * len(nodes), [0] * len(nodes)
    for age, parent_of in enumerate(reversed(history), 1):
        families: dict[int, list[int]] = {}
        for individual, node in nodes.items():
            families.setdefault(int(parent_of[individual]), []).append(node)
        nodes = {}
        for parent, children in families.items():
            nodes[parent] = children[0] if len(children) == 1 else len(ages)
            if len(children) > 1:
                for child in children:
                    parents[child] = len(ages)
                parents, ages = [*parents, -1], [*ages, age]
        if len(nodes) == 1:
            arrays = np.array(parents), np.array(ages, float), np.zeros(len(ages))
            return Tree(model, "pedigree", 0, 0, *arrays)
    raise AssertionError("A tree is older than the record.")


def plain_trees(model: Model, samples: int, count: int, spacing: int, seed: int) -> list[Tree]:
    random, history, trees = np.random.default_rng(seed), deque(maxlen=12 * spacing), []
    counts = model.N * (np.arange(DEMES) < BEHIND)
    for generation in range(1, (count + 11) * spacing + 1):
        counts, parents = _generation(model, counts, random)
        if counts.sum() > BEHIND * model.N:
            counts, parents = np.append(counts[1:], 0), parents[counts[0] :]
        history.append(parents)
        if generation % spacing == 0 and len(history) == history.maxlen:
            edge = np.flatnonzero(counts >= model.N / 2)[-1]
            is_near = np.arange(DEMES) >= edge - 6 * model.width - 4
            misfit = np.where(is_near & (counts > 0), abs(counts - model.N / 2), np.inf)
            deme = np.flatnonzero(misfit == misfit.min())[-1]
            everyone = random.permutation(counts.sum())
            distance = abs(np.repeat(np.arange(DEMES), counts)[everyone] - deme + 0.1)
            sampled = everyone[np.argsort(distance, kind="stable")[:samples]]
            trees.append(_tree(model, history, sampled))
    return trees
