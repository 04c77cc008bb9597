"""Arrays to long frames."""

from collections.abc import Mapping, Sequence
from math import ceil, prod

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import Floats, Ints

Labels = Sequence[str] | range | Ints
Summary = dict[str, Floats]  # by column

SUMMARY_LEVELS = (75, 80, 90, 95)


def grid(axes: Mapping[str, Labels], values: Mapping[str, Floats]) -> pl.DataFrame:
    """A row per combination of labels, the last axis varying fastest, like the `values`."""
    sizes = [len(labels) for labels in axes.values()]
    keys = [
        _key(name, labels, prod(sizes[:at]), prod(sizes[at + 1 :]))
        for at, (name, labels) in enumerate(axes.items())
    ]
    return pl.DataFrame([*keys, *(pl.Series(name, values[name].ravel()) for name in values)])


def _key(name: str, labels: Labels, rounds: int, each: int) -> pl.Series:
    if isinstance(labels[0], str):
        positions = np.tile(np.arange(len(labels), dtype=np.uint32).repeat(each), rounds)
        return pl.Series(name, labels, pl.String)[positions]
    return pl.Series(name, np.tile(np.asarray(labels, np.int32).repeat(each), rounds))


def summary(samples: Floats, *, overwrite: bool = False) -> Summary:
    """The mean and quantiles over the last axis, interpolated like SQL's quantile_cont."""
    ordered = samples if overwrite else samples.copy()
    ordered.sort()
    return of_sorted(ordered)


def of_sorted(ordered: Floats) -> Summary:
    """The `summary` of samples that are in rising order."""
    probabilities = {"median": 0.5}
    for level in SUMMARY_LEVELS:
        probabilities |= {f"lower_{level}": 0.5 - level / 200, f"upper_{level}": 0.5 + level / 200}
    columns = {"mean": ordered.mean(axis=-1).astype(float)}
    for name, probability in probabilities.items():
        position = probability * (ordered.shape[-1] - 1)
        below, above = ordered[..., int(position)], ordered[..., ceil(position)]
        columns[name] = below + (position % 1) * (above - below).astype(float)
    return columns
