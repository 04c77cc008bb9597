"""An assumption for single regions: so many residents more than they would otherwise have."""

from collections.abc import Mapping

import numpy as np
import polars as pl

from cohortcast.sim.core.arrays import Floats
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import option
from cohortcast.warehouse.wording import suggestion

# By a region's code or name, its further residents by year.
Residents = Mapping[str, Mapping[int, float]]
SCHEMA = {"region": pl.String, "year": pl.Int64, "persons": pl.Float64}


def as_rows(residents: Residents) -> pl.DataFrame:
    try:
        rows = [
            (region, int(year), float(persons))
            for region, by_year in residents.items()
            for year, persons in by_year.items()
        ]
    except (AttributeError, TypeError, ValueError):
        raise UserError(
            f"{option('residents')} takes persons by region and year, as in "
            "{'DEU-BE': {2035: 5000}}."
        ) from None
    return pl.DataFrame(rows, SCHEMA, orient="row")


def further_residents(rows: pl.DataFrame, regions: pl.DataFrame, years: range) -> dict[int, Floats]:
    """By a region's number, persons in each of the run's `years`.

    They come evenly from the jump-off to each year that is given, and stay after the last.
    """
    paths: dict[int, Floats] = {}
    for (text,), own in rows.sort("year").group_by("region", maintain_order=True):
        number = _find(text, regions)
        if number in paths:
            raise UserError(f"{option('residents')} names {regions['geo'][number]} in two ways.")
        if not (own["year"].is_between(years[1], years[-1]) & own["persons"].is_finite()).all():
            raise UserError(
                f"The residents of {text} need a finite number and a year from {years[1]} to "
                f"{years[-1]}."
            )
        paths[number] = np.interp(years, [years[0], *own["year"]], [0, *own["persons"]])
    if len(paths) == len(regions):
        raise UserError("Some region must be left without an assumption, to give or take people.")
    return paths


def _find(text: str, regions: pl.DataFrame) -> int:
    for column in ("geo", "name"):
        found = (regions[column].str.to_lowercase() == text.lower()).arg_true()
        if len(found) == 1:
            return int(found[0])
        if len(found):
            codes = " or ".join(regions["geo"].gather(found))
            raise UserError(f"The region '{text}' could be {codes}. Give its code.")
    valid = [*regions["geo"], *regions["name"]]
    raise UserError(
        f"'{text}' is no {regions['division'][0]} of this run.{suggestion(text, valid)}"
    )
