"""Counts that cannot be right are refused in plain words."""

from observed.gaps import vital_events
from observed.world import STOCKS, by_age, write_tidy


def test_a_population_in_thousands_is_refused_with_the_factor(cli, tmp_path):
    thousands = by_age("population", {year: stock / 1000 for year, stock in STOCKS.items()})
    write_tidy(tmp_path / "counts.csv", {"SMALL": thousands + vital_events()})
    outcome = cli("refresh", tmp_path / "counts.csv", "--db", tmp_path / "new.duckdb")
    assert outcome.exit_code == 1
    assert "the population is about 1,000 times too small" in " ".join(outcome.stderr.split())
    assert "The test" not in outcome.stderr
    assert not (tmp_path / "new.duckdb").exists()
