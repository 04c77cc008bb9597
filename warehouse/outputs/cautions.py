"""What a reader must know before trusting a run: its failed checks, and what has happened since."""

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.file.sql import literal

_WORDS = {
    "population": ("the population", ",.0f"),
    "births": ("births", ",.0f"),
    "deaths": ("deaths", ",.0f"),
    "net_migrants": ("net migrants", ",.0f"),
    "tfr": ("the total fertility rate", ".2f"),
    "e0_female": ("women's life expectancy", ".1f"),
    "e0_male": ("men's life expectancy", ".1f"),
}
MOST_YEARS_NAMED = 3
FEW_TRAJECTORIES = 1000

_FAILED = "select detail from run_checks where run = ? and not passed order by position"
_LAST_OBSERVED = """
    select max(year) from observed_indicators join runs using (geo)
    where run = $run and list_contains($indicators, indicator) and trajectories > 1
        and year >= jump_off + (indicator = 'population')::integer
"""
# Observed years that a run follows differ from it by rounding alone.
_OUTSIDE = """
    select indicator, year, observed, lower_95, upper_95 from run_outcomes
    where run = $run and year <= $last and indicator in ({names})
        and greatest(lower_95 - observed, observed - upper_95) > 2e-4 * abs(observed) + 1e-3
        and not (indicator like 'e0%' and $is_unisex)
    order by year
"""


def failed_checks(connection: DuckDBPyConnection, run: str) -> list[str]:
    return [detail for (detail,) in connection.execute(_FAILED, [run]).fetchall()]


def rough_intervals(trajectories: int) -> str | None:
    if 1 < trajectories < FEW_TRAJECTORIES:
        return "With so few trajectories the bounds of the intervals are rough."
    return None


def missed_observations(connection: DuckDBPyConnection, run: str, *, is_unisex: bool) -> list[str]:
    """A sentence for each indicator with a later observation outside the run's 95% interval."""
    values = {"run": run, "indicators": list(_WORDS)}
    [(last,)] = connection.execute(_LAST_OBSERVED, values).fetchall()
    if last is None:
        return []
    sql = _OUTSIDE.format(names=", ".join(map(literal, _WORDS)))
    rows = connection.execute(sql, {"run": run, "last": last, "is_unisex": is_unisex}).fetchall()
    sentences = []
    for name, (words, form) in _WORDS.items():
        misses = [row[1:] for row in rows if row[0] == name]
        parts = [
            f"{value:{form}} in {year} (forecast {lower:{form}} to {upper:{form}})"
            for year, value, lower, upper in misses[:MOST_YEARS_NAMED]
        ]
        if rest := [str(year) for year, *_ in misses[MOST_YEARS_NAMED:]]:
            parts.append(f"and also in {', '.join(rest)}")
        if parts:
            sentences.append(f"Observed outside the 95% interval, {words}: {', '.join(parts)}.")
    return sentences
