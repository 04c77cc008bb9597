"""One warehouse for all tests of regions: DEMO, its regions, and divisions with awkward data."""

import shutil

import polars as pl
import pytest

import cohortcast
from cohortcast.sim.demo import write_demo_files
from cohortcast.sim.demo.regions import write_demo_regions

SMALL = {"trajectories": 300, "horizon": 12}


def write_awkward_divisions(folder):
    """All are DEMO's five regions again, under other codes and with something changed."""
    stocks = pl.read_csv(folder / "synthetic_regions.csv")
    geo, year, value = pl.col("geo"), pl.col("year"), pl.col("value")
    last = stocks["year"].max()

    def recoded(rows, prefix):
        return rows.with_columns(geo=geo.str.replace("DEMO-", f"DEMO-{prefix}"))

    def summed(rows, **changes):
        return rows.with_columns(**changes).group_by(pl.exclude("value")).sum()

    first_age = pl.col("age").str.extract(r"\d+", 0).cast(int)
    broad = pl.lit(pl.Series(["0-14", "15-64", "65+"])).gather((first_age + 35) // 50)
    is_merged = (year >= last - 4) & geo.is_in(["DEMO-HI", "DEMO-UN"])
    reformed = summed(stocks, geo=pl.when(is_merged).then(pl.lit("DEMO-NEW")).otherwise(geo))
    totals = summed(stocks.filter(year < last), sex=pl.lit("all"), age=pl.lit(None, str))
    rate = pl.when(geo == "DEMO-CO").then(0.02).otherwise(0.01)
    divisions = {
        "census": recoded(summed(stocks.filter(year.is_in([last - 13, last - 3])), age=broad), "C"),
        "reformed": recoded(reformed, "R"),
        "partial": recoded(stocks.filter(geo != "DEMO-PL", year == last), "P"),
        "counted": recoded(
            pl.concat(
                [
                    stocks,
                    summed(stocks, age=pl.lit(None, str)),
                    totals.with_columns(measure=pl.lit("deaths"), value=value * rate),
                ],
                how="diagonal_relaxed",
            ),
            "V",
        ),
    }
    pl.concat(divisions.values(), how="diagonal_relaxed").write_csv(folder / "awkward.csv")
    names = (
        rows.select(geo.unique(), parent=pl.lit("DEMO"), division=pl.lit(name))
        for name, rows in divisions.items()
    )
    pl.concat(names).with_columns(name=geo).write_csv(folder / "awkward_names.csv")
    (folder / "reform.csv").write_text("geo,predecessor\nDEMO-RNEW,DEMO-RHI\nDEMO-RNEW,DEMO-RUN\n")
    (folder / "moves.csv").write_text(
        "geo,year,measure,sex,age,origin,value\n"
        f"DEMO-VCA,{last - 1},internal_migrants,all,,DEMO-VCO,3000\n"
        f"DEMO-VCO,{last - 1},internal_migrants,all,,DEMO-VCA,1000\n"
        f"DEMO-VCO,{last - 1},internal_migrants,all,,DEMO-VCO,99999\n"
    )


@pytest.fixture(scope="session")
def region_warehouse(built_once, new_warehouse):
    """With the runs `alone`, and `split` by region."""

    def build(path):
        folder = path.parent / "files"
        write_demo_files(folder)
        write_demo_regions(folder)
        write_awkward_divisions(folder)
        house = cohortcast.Warehouse(new_warehouse(path))
        house.refresh(folder)
        house.simulate("DEMO", run="alone", **SMALL)
        house.simulate("DEMO", run="split", by="region", **SMALL)

    return built_once("region_warehouse", build)


@pytest.fixture(scope="session")
def stored(region_warehouse):
    return cohortcast.Warehouse(region_warehouse)


@pytest.fixture
def house(region_warehouse, tmp_path):
    return cohortcast.Warehouse(shutil.copy(region_warehouse, tmp_path))
