"""The README's three lines, from nothing to a forecast."""

import pytest

from cohortcast.warehouse.file import reading
from downloads.country import history
from downloads.fake_eurostat import serve_eurostat


def test_a_download_from_eurostat_is_enough_for_a_forecast(download, server, folder, cli, tmp_path):
    serve_eurostat(server, years=40)
    db = tmp_path / "germany.duckdb"

    assert download("eurostat", "DEU").exit_code == 0
    refreshed = cli("refresh", folder, "--db", db)
    simulated = cli("simulate", "DEU", "--trajectories", 20, "--horizon", 2, "--db", db)

    assert refreshed.exit_code == 0, refreshed.stderr
    assert "Skipped" not in refreshed.stderr
    assert simulated.exit_code == 0, simulated.stderr
    with reading(db) as connection:
        start = connection.execute(
            "select year, median from forecast_quantiles where indicator = 'population' order by 1"
        ).fetchall()[0]
        origins = connection.sql("select url, licence from source_files").fetchall()
        breaks = connection.sql("select year from known_breaks where geo = 'DEU'").fetchall()
    # Eurostat's German stock falls from 81.8 to 80.2 million on 1 January 2011, not 2012.
    assert (2011,) in breaks
    assert (2012,) not in breaks
    assert start == (2023, pytest.approx(history(40)[2023].start.sum(), rel=1e-6))
    assert len(origins) == len(list(folder.glob("*.gz")))
    assert all(url.startswith(server.url) and "CC BY" in licence for url, licence in origins)
