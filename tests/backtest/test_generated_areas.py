"""`default` on areas of 2,000 to 5 million people whose futures are known."""

from itertools import product

import numpy as np
import polars as pl
import pytest

import cohortcast
from backtest import generated
from cohortcast.warehouse.file import reading

pytestmark = pytest.mark.long

SIZES = (2_000, 10_000, 50_000, 500_000, 5_000_000)
WHOLE = 20_000_000  # so many that chance plays no part
KINDS = ("plain", "shock", "students")
INDICATORS = ("population", "population_65_plus", "births", "deaths", "tfr", "e0_male")
CASES = """
    select geo, indicator, horizon, inside_80, median,
        (median - observed) / (upper_80 - lower_80) as miss
    from backtest_cases where model = 'default' and horizon in (1, 5, 10) and indicator in ?
"""


def scored(built_once, new_warehouse, name, tables):
    def build(path):
        pl.concat(tables()).write_csv(file := path.with_suffix(".csv"))
        house = cohortcast.Warehouse(new_warehouse(path))
        house.refresh(file)
        result = house.backtest(all=True, jump_off=generated.JUMP_OFF, horizon=10, trajectories=250)
        assert not [failure for failure in result.failures if "default" in failure]

    return cohortcast.Warehouse(built_once(name, build)).query(CASES, [list(INDICATORS)])


@pytest.fixture(scope="module")
def made_up(built_once, new_warehouse):
    def tables():
        rng = np.random.default_rng(14)
        for size, kind, number in product(SIZES, KINDS, range(3)):
            geo = f"{kind.upper()}_{size}_{number}"
            yield generated.rows(geo, size, generated.made_up_rates(rng, kind), rng)

    return scored(built_once, new_warehouse, "generated_areas", tables)


@pytest.fixture(scope="module")
def thinned(built_once, new_warehouse, real_warehouse):
    def tables():
        rng = np.random.default_rng(15)
        with reading(real_warehouse) as connection:
            for geo in ("CZE", "DNK", "ESP", "FRA", "NOR", "USA"):
                rates = generated.real_rates(connection, geo)
                for size, number in product((2_000, 5_000, 20_000), range(2)):
                    yield generated.rows(f"{geo}_{size}_{number}", size, rates, rng)
                yield generated.rows(f"{geo}_{WHOLE}_0", WHOLE, rates, np.random.default_rng(16))

    return scored(built_once, new_warehouse, "thinned_countries", tables)


def least_coverage(areas):
    """Two standard errors under 80%, with each area counted once."""
    return 0.8 - 2 * np.sqrt(0.8 * 0.2 / areas)


@pytest.mark.parametrize("indicator", INDICATORS)
def test_medians_are_unbiased_within_sampling_error(made_up, indicator):
    misses = made_up.filter(indicator=indicator).group_by("geo").agg(pl.mean("miss"))["miss"]
    assert len(misses) == 45
    assert abs(misses.mean()) < 3 * misses.std() / np.sqrt(len(misses))


# A known miss: a town cannot see the upturn of 2000-2005, and is drawn to the long-run level.
TOO_LOW = pytest.mark.xfail(reason="the towns' medians are about 5% below the countries'")


@pytest.mark.parametrize(
    "indicator",
    [pytest.param(name, marks=[TOO_LOW] * (name in ("births", "tfr"))) for name in INDICATORS],
)
def test_thinning_a_country_does_not_bias_its_medians(thinned, indicator):
    """Against the outcomes, six countries in the same ten years would share one surprise."""
    size = pl.col("geo").str.split("_").list.get(1).cast(int)
    per_head = pl.col("median") / (1 if indicator in ("tfr", "e0_male") else size)
    cases = thinned.filter(indicator=indicator).with_columns(
        value=per_head, country=pl.col("geo").str.head(3)
    )
    towns = cases.filter(size < WHOLE).join(cases.filter(size == WHOLE), on=["country", "horizon"])
    gaps = towns.group_by("geo").agg((pl.col("value") / pl.col("value_right") - 1).mean())["value"]
    assert len(gaps) == 36
    assert abs(gaps.mean()) < 3 * gaps.std() / np.sqrt(len(gaps))


@pytest.mark.parametrize(("areas", "indicator"), list(product(["made_up", "thinned"], INDICATORS)))
def test_intervals_are_not_too_narrow(request, areas, indicator):
    cases = request.getfixturevalue(areas).filter(indicator=indicator)
    cases = cases.filter(~pl.col("geo").str.contains(str(WHOLE)))
    assert cases["inside_80"].mean() >= least_coverage(cases["geo"].n_unique())


@pytest.mark.parametrize("part", [*(f"_{size}_" for size in SIZES), *map(str.upper, KINDS)])
def test_intervals_hold_for_each_size_and_kind(made_up, part):
    cases = made_up.filter(pl.col("geo").str.contains(part))
    # An area's mortality, fertility and migration are drawn independently.
    assert cases["inside_80"].mean() >= least_coverage(3 * cases["geo"].n_unique())
