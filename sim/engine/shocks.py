"""The joint distribution of the annual shocks (Muns 2015, section 5)."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from itertools import combinations, pairwise

import numpy as np

from cohortcast.sim.core.arrays import Floats
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.indices.base import Residuals
from cohortcast.sim.spec.schema import ShocksSpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting
from cohortcast.warehouse.wording import suggestion

FEWEST_COMMON_YEARS = 10
SMALLEST_EIGENVALUE = 1e-3


@dataclass(frozen=True)
class Shocks:
    names: tuple[str, ...]
    correlation: Floats
    origins: Mapping[frozenset[str], str]

    def draw(self, streams: Streams, years_before: int, years: int) -> dict[str, Floats]:
        """Each shock mixes only those before it, so an economy leaves the demography's alone."""
        own = [streams.annual_shocks(name, years_before, years) for name in self.names]
        weights = np.linalg.cholesky(self.correlation).astype(np.float32)
        return {
            name: sum(weight * draws for weight, draws in zip(row, own, strict=True) if weight)
            for name, row in zip(self.names, weights, strict=True)
        }


def fit_shocks(
    residuals: Mapping[str, Residuals],
    financial: Floats,
    spec: ShocksSpec,
    note: Callable[[str], None],
) -> Shocks:
    """`financial` is the model's own correlation matrix of the last shocks, or is empty."""
    names = tuple(residuals)
    pins = _pinned_pairs(spec, names)
    first_financial = len(names) - len(financial)
    matrix, origins = np.eye(len(names)), {}
    for (i, one), (j, other) in combinations(enumerate(names), 2):
        pair = frozenset((one, other))
        value, origins[pair] = 0.0, "model"
        if i >= first_financial:
            value = financial[i - first_financial, j - first_financial]
            if pair in pins:
                note(f"The pin of {one} with {other} has no effect: economy.market sets it.")
        elif pair in pins:
            value, origins[pair] = pins[pair], "pinned"
        elif _is_estimated(one, other, spec):
            value, origins[pair] = _pairwise(residuals[one], residuals[other])
        matrix[i, j] = matrix[j, i] = value
    if unknown := [sorted(pair) for pair, origin in origins.items() if origin == "not estimable"]:
        note(_not_estimable(unknown, residuals))
    demographic = sum(not name.startswith("economy.") for name in names)
    edges = {0, demographic, first_financial, len(names)}
    older = 0
    if spec.correlation == "mortality":  # the younger ages' model leaves the older ages' alone
        years = [own.keys() for own in residuals.values()]
        edges.add(older := next((at for at, own in enumerate(years) if own != years[0]), 0))
    repaired = _repaired_in_blocks(matrix, sorted(edges))
    if moved := np.abs(repaired - matrix).max(initial=0):
        is_kept = older > 0 and np.array_equal(repaired[:older, :older], matrix[:older, :older])
        note(
            "The pairwise correlations are not positive definite. Their repair moved them by "
            f"up to {moved:.2f}." + " Those among the fitted ages' indices are kept." * is_kept
        )
    return Shocks(names, repaired, origins)


def _repaired_in_blocks(wanted: Floats, edges: list[int]) -> Floats:
    """No block changes those before it, so an economy leaves the demography's correlations."""
    matrix = wanted.copy()
    for start, end in pairwise(edges):
        block = _nearest_correlation(matrix[start:end, start:end])
        matrix[:end, :end] = repair(matrix[:end, :end], block)
    return matrix


def repair(empirical: Floats, last_block: Floats) -> Floats:
    """A positive definite matrix with `last_block`, and with the first block of `empirical`.

    Both blocks must be positive definite, and only the correlations between them change. This is
    the block Cholesky method. It needs a factor of the whole of `empirical`; where there is none,
    the variance that the first block leaves of the last is raised until there is.
    """
    first, last = slice(len(empirical) - len(last_block)), slice(-len(last_block), None)
    repaired = empirical.copy()
    repaired[last, last] = last_block
    if _is_positive_definite(repaired):
        return repaired
    cross = empirical[first, last]
    explained = cross.T @ np.linalg.solve(empirical[first, first], cross)
    values, vectors = np.linalg.eigh(empirical[last, last] - explained)
    whole = explained + vectors * values.clip(SMALLEST_EIGENVALUE) @ vectors.T
    estimated, wanted = np.linalg.cholesky(whole).T, np.linalg.cholesky(last_block).T
    margin = 1 if values.min() >= SMALLEST_EIGENVALUE else 0.99  # keeps off a singular matrix
    repaired[first, last] = margin * cross @ np.linalg.solve(estimated, wanted)
    repaired[last, first] = repaired[first, last].T
    return repaired


def _nearest_correlation(matrix: Floats) -> Floats:
    if _is_positive_definite(matrix):
        return matrix
    from statsmodels.stats.correlation_tools import corr_clipped

    return np.asarray(corr_clipped(matrix, threshold=SMALLEST_EIGENVALUE))


def _is_positive_definite(matrix: Floats) -> bool:
    return bool(np.linalg.eigvalsh(matrix).min(initial=1) > 1e-8)


def _is_estimated(one: str, other: str, spec: ShocksSpec) -> bool:
    if spec.correlation == "mortality":
        return one.startswith("mortality.") and other.startswith("mortality.")
    if spec.correlation == "within_components":
        component = one.partition(".")[0]
        return component != "economy" and component == other.partition(".")[0]
    return spec.correlation == "estimated"


def _pairwise(one: Residuals, other: Residuals) -> tuple[float, str]:
    years = sorted(one.keys() & other.keys())
    pairs = np.array([[one[year] for year in years], [other[year] for year in years]])
    if len(years) < FEWEST_COMMON_YEARS or not pairs.std(axis=1).all():
        return 0.0, "not estimable"
    return float(np.corrcoef(pairs)[0, 1]), "estimated"


def _not_estimable(pairs: list[list[str]], residuals: Mapping[str, Residuals]) -> str:
    unobserved = [name for name in residuals if len(residuals[name]) < FEWEST_COMMON_YEARS]
    parts = [f"those of {name}" for name in unobserved if any(name in pair for pair in pairs)]
    parts += [" with ".join(pair) for pair in pairs if not set(pair) & set(unobserved)]
    return (
        f"These correlations lack {FEWEST_COMMON_YEARS} common years of data and are taken as 0: "
        f"{'; '.join(parts)}."
    )


def _pinned_pairs(spec: ShocksSpec, names: tuple[str, ...]) -> dict[frozenset[str], float]:
    pins = {
        frozenset((one, other)): value
        for one, row in spec.pin.items()
        for other, value in row.items()
    }
    for one, row in spec.pin.items():
        for other, value in row.items():
            if one == other or value != pins[frozenset((one, other))]:
                raise UserError(
                    f"shocks.pin contradicts itself for {one} with {other}. Give each pair of "
                    "different shocks one correlation."
                )
    has_economy = any(name.startswith("economy.") for name in names)
    for name in sorted(set().union(*pins) - set(names)):
        if has_economy or not name.startswith("economy."):
            raise UserError(
                f"shocks.pin names {name!r}, which this model lacks.{suggestion(name, names)} Its "
                f"shocks are {', '.join(names)}. Drop inherited pins with "
                f"{setting('shocks.pin', 'unset')}."
            )
    return pins
