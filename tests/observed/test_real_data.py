"""The marts against published figures, and against HMD's detail after that has been grouped."""

from collections.abc import Iterator
from itertools import product
from pathlib import Path

import numpy as np
import pytest

from cohortcast.warehouse.refresh import refresh
from observed.marts import Marts, open_marts
from observed.world import ABRIDGED, by_age, write_tidy

COUNTRIES = ("DEU", "NLD", "NOR", "USA", "CZE")
YEARS = (1961, 1995, 2006, 2016)
# The first ages of the groups of the population and of the deaths.
LAYOUTS = {
    "ALL": (range(111), range(111)),
    "A": (range(86), range(101)),
    "B": ([*ABRIDGED, 90, 95, 100], [*ABRIDGED, 90, 95, 100]),
    "C": (ABRIDGED, ABRIDGED),
}


@pytest.fixture(scope="module")
def everything(real_warehouse) -> Iterator[Marts]:
    with open_marts(real_warehouse) as marts:
        yield marts


@pytest.fixture(scope="module")
def without_hmd(built_once, new_warehouse, real_data, everything) -> Iterator[Marts]:
    """Germany from Destatis and Eurostat alone, the Netherlands, and HMD's countries grouped."""

    def build(path: Path) -> None:
        areas = {}
        for geo in COUNTRIES:
            stocks = {y + i: everything.population(geo, y + i) for y in YEARS for i in (0, 1)}
            deaths = {
                y - i: everything.by_sex("deaths", "mortality_rates", geo, y - i)
                for y in YEARS
                for i in (0, 1)
            }
            for name, (of_stocks, of_deaths) in LAYOUTS.items():
                rows = by_age("population", stocks, of_stocks) + by_age("deaths", deaths, of_deaths)
                areas[f"{geo}-{name}"] = rows
        write_tidy(grouped := path.parent / "grouped.csv", areas)
        folders = [real_data / name for name in ("germany/destatis", "netherlands", "eurostat")]
        refresh(new_warehouse(path), [grouped, *folders])

    with open_marts(built_once("observed_without_hmd", build)) as marts:
        yield marts


@pytest.mark.parametrize(
    ("geo", "year", "indicator", "published", "tolerance"),
    [
        ("DEU", 2007, "population", 80_981_604, 0.5),
        ("DEU", 2022, "population", 83_237_124, 0),
        ("DEU", 2020, "deaths", 985_572, 0.5),
        ("DEU", 2022, "deaths", 1_066_341, 0),
        ("DEU", 2017, "tfr", 1.570, 0.0005),
        ("DEU", 2023, "tfr", 1.385, 0.0005),
        ("DEU", 2015, "net_migrants", 1_139_402, 0),
        ("DEU", 2017, "e0_female", 83.30, 0.05),
        ("DEU", 2017, "e0_male", 78.56, 0.05),
        ("NLD", 2010, "e0_female", 82.72, 0.05),
        ("NLD", 2010, "e0_male", 78.78, 0.05),
        ("NLD", 2010, "e65_female", 20.76, 0.05),
        ("NLD", 2010, "e65_male", 17.57, 0.05),
    ],
)
def test_published_figures(everything, geo, year, indicator, published, tolerance):
    assert everything.indicator(geo, indicator)[year] == pytest.approx(published, abs=tolerance)


def test_a_break_that_is_flagged_on_the_total_alone_is_known(everything):
    sql = "select geo, year from known_breaks where measure = 'asfr' and kind = 'flag'"
    flagged = {("BEL", 2011), ("CHE", 2011), ("DEU", 2011), ("HUN", 2012), ("POL", 2000)}
    assert flagged <= set(everything.rows(sql))


def test_german_migration_by_nationality_ends_with_the_foreigners(everything):
    foreign = everything.by_sex(
        "net_migrants", "net_migration", "DEU", 2015, "nationality = 'foreign'"
    )
    assert foreign.sum() == pytest.approx(1_156_962, abs=1e-6)
    assert max(everything.indicator("DEU", "net_migrants")) == 2021
    assert everything.warned_years("DEU", "only some nationalities")[1] == 2024


def test_dutch_residual_has_the_published_mean(everything):
    """Muns (2015) gives 25,800 a year since 1970. Our births are implied by rates."""
    residuals = everything.residuals("NLD")
    assert np.mean([residuals[year] for year in range(1970, 2014)]) == pytest.approx(
        25_800, rel=0.01
    )
    assert 2019 in residuals


def test_destatis_and_eurostat_suffice_for_germany(without_hmd, everything):
    population = without_hmd.indicator("DEU", "population")
    assert (min(population), population[2007], population[2022]) == (1991, 82_314_906, 83_237_124)
    assert sorted(without_hmd.residuals("DEU")) == [y for y in range(1991, 2022) if y != 2011]
    assert sorted(without_hmd.indicator("DEU", "tfr")) == list(range(2000, 2024))
    for year in range(2012, 2021):  # Since the census, both have the same population.
        for name in ("e0_female", "e0_male"):
            hmd = everything.indicator("DEU", name)[year]
            assert without_hmd.indicator("DEU", name)[year] == pytest.approx(hmd, abs=0.05)


def test_eurostat_completes_the_netherlands(without_hmd, everything):
    residuals = without_hmd.residuals("NLD")
    assert sorted(residuals) == list(range(1960, 2024))
    assert residuals[2010] == pytest.approx(everything.residuals("NLD")[2010], abs=500)


@pytest.mark.parametrize(("layout", "years_off"), [("A", 0.1), ("B", 0.1), ("C", 0.2)])
def test_grouped_data_give_back_the_detail(without_hmd, layout, years_off):
    errors, misplaced = [], []
    for country, year in product(COUNTRIES, YEARS):
        areas = (f"{country}-{layout}", f"{country}-ALL")
        for name in ("e0_female", "e0_male"):
            split, true = (without_hmd.indicator(geo, name)[year] for geo in areas)
            errors.append(abs(split - true))
        split, true = (without_hmd.population(geo, year)[:, 85:] for geo in areas)
        misplaced.append(np.abs(split - true).sum() / true.sum())
    print(f"e0 {np.mean(errors):.3f}, at most {max(errors):.3f}; 85+ {np.mean(misplaced):.1%}")
    assert max(errors) < years_off
    assert np.mean(misplaced) < 0.1
