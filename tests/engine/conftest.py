import shutil

import duckdb
import pytest


@pytest.fixture
def db(demo_warehouse, tmp_path):
    """A warehouse of DEMO to write to."""
    return shutil.copy(demo_warehouse, tmp_path / "demo.duckdb")


@pytest.fixture(scope="session")
def rows():
    """`rows(path, sql, *parameters)`."""

    def fetch(path, sql, *parameters):
        with duckdb.connect(path, read_only=True) as connection:
            return connection.execute(sql, parameters).fetchall()

    return fetch


@pytest.fixture(scope="session")
def digest(rows):
    """A checksum of a run's cells and indicators, over its first `trajectories`."""

    def of(path, run, trajectories=10**9):
        sql = """
            select count(*), bit_xor(hash(kept)) from (
                select * exclude (run) from sim.{} where run = ? and trajectory <= ?
            ) as kept
        """
        sums = [
            rows(path, sql.format(table), run, trajectories) for table in ("cells", "indicators")
        ]
        assert all(count for [(count, _)] in sums)
        return sums

    return of
