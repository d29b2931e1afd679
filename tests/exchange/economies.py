"""Exchange economies as sheets, and seeded random ones."""

import numpy as np

from tests.support import with_settings


def economy(endowments, preferences, elasticities=(), start=(), **settings):
    agents, goods = (
        [f"{kind} {n + 1}" for n in range(count)]
        for kind, count in zip(("Agent", "Good"), np.shape(endowments), strict=True)
    )

    def matrix(values):
        return [
            ["Agent \\ Good", *goods],
            *([name, *row] for name, row in zip(agents, np.asarray(values).tolist(), strict=True)),
        ]

    sheets = {
        "Settings": [["Setting", "Value"], ["Model", "exchange"]],
        "Endowments": matrix(endowments),
        "Preferences": matrix(preferences),
        "Agents": [["Agent", "Elasticity"], *map(list, zip(agents, np.asarray(elasticities).tolist(), strict=False))],
        "Goods": [["Good", "Start price"], *map(list, zip(goods, np.asarray(start).tolist(), strict=False))],
    }
    return with_settings(sheets, **settings)


def random_figures(seed):
    """Dense or sparse, in whole numbers or not, with elasticities from 0 to 10. Everybody owns and wants something."""
    rng = np.random.default_rng(seed)
    agents, goods = shape = rng.integers(2, 9, 2)
    whole = rng.random() < 0.3

    def draw():
        present = rng.random(shape) < rng.choice([1, 0.6, 0.3])
        present[np.arange(agents), rng.integers(goods, size=agents)] = True
        if rng.random() < 0.9:
            present[rng.integers(agents, size=goods), np.arange(goods)] = True
        return present * (rng.integers(1, 4, shape) if whole else np.exp(rng.normal(size=shape)))

    elasticities = [
        np.ones(agents),
        np.zeros(agents),
        rng.uniform(0, 10, agents),
        rng.uniform(0.02, 1, agents),
        rng.choice([0, 0.1, 0.5, 1, 2, 10], agents),
        rng.choice([0, 1], agents),
    ]
    return draw(), draw(), elasticities[rng.integers(len(elasticities))]
