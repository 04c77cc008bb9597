"""A pension fund's own tables: its members, its mortality and its yield curve."""

import re
from functools import partial

import polars as pl

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.reading import labels
from cohortcast.warehouse.reading.columns import Columns, Layout, Source, read_columns

OLDEST_MEMBER = 120
INTEREST = (-0.05, 0.25)
INDEXATION = (-0.05, 0.2)
FACTORS = (0.05, 10.0)
AS_FRACTION = "(write 2% or 0.02)"
GROUP = ("sex", "birth_year", "start_age", "indexation", "partner_share")

MEMBERS = Layout(
    "members",
    {
        "sex": "sex",
        "birth_year": r"(?:birth ?(?:year|date)|(?:year|date) of birth|born|yob|dob|cohort"
        r"|geburts(?:jahr|datum)|jahrgang|geboorte(?:jaar|datum))",
        "age": "age",
        "pension": r"(?:(?:annual|yearly) )?(?:pension|benefit|annuity|amount)(?: amount| eur)?"
        r"|(?:jahres)?rente|(?:jaar)?pensioen",
        "count": "count|number|n|members|lives|persons|anzahl|aantal",
        "start_age": "(?:start|retirement|pension) ?age|rentenalter|pensioenleeftijd",
        "indexation": "indexation|escalation|increase|dynamik|anpassung|indexatie",
        "partner_share": "(?:partner|spouse|survivor)(?: s)?(?: share)?|reversion",
    },
    [["sex"], ["birth_year", "age"], ["pension"]],
)
CURVE = Layout(
    "interest rates",
    {
        "maturity": "maturity|term|tenor|duration|years?|laufzeit|looptijd",
        "rate": "(?:(?:zero|spot|interest) )?(?:rate|yield)|value|zins(?:satz)?|rente",
    },
    [["maturity"], ["rate"]],
)
FACTOR = Layout(
    "mortality factors",
    {"sex": "sex", "age": "age", "factor": "factor|ratio|value|faktor"},
    [["factor"], ["age", "sex"]],
)
EXPERIENCE = Layout(
    "the fund's deaths",
    {
        "year": "year",
        "sex": "sex",
        "age": "age",
        "deaths": "deaths|sterbefälle|gestorbene|overledenen",
        "exposure": "exposures?|person years",
    },
    [["sex"], ["age"], ["deaths"], ["exposure"]],
)


def read_members(source: Source, year: int, notes: list[str]) -> pl.DataFrame:
    """GROUP, `members`, and the sums of their `pensions` and of those pensions' `squares`.

    Pensions in one row are within a factor of 2 of each other. `year` is that of the valuation.
    """
    rows = read_columns(source, MEMBERS, partial(_members, year=year), notes)
    count, pension = pl.col("count"), pl.col("pension")
    groups = (
        rows.filter(count * pension > 0)
        .group_by(*GROUP, size=pension.log(2).floor())
        .agg(
            members=count.sum(),
            pensions=(count * pension).sum(),
            squares=(count * pension**2).sum(),
        )
    )
    if groups.is_empty():
        raise UserError("The table of members has no pension above zero.")
    if empty := len(rows.filter(count * pension == 0)):
        notes.append(f"Rows with a pension or a count of zero are left out: {empty:,}.")
    # The last digits of a sum depend on the threads, and must not decide the order of the draws.
    return groups.with_columns(pl.col("members", "pensions", "squares").round_sig_figs(11)).sort(
        *GROUP, "size"
    )


def _members(columns: Columns, year: int) -> pl.DataFrame:
    if "birth_year" in columns:
        name, born = "birth_year", columns.meanings("birth_year", _year, "is no year", pl.Int32)
    else:
        name, born = "age", year - _within(columns, "age", (0, OLDEST_MEMBER)).floor()
    is_outside = (born > year) | (born < year - OLDEST_MEMBER)
    columns.refuse(name, is_outside, f"is that of nobody who is alive on 1 January {year}")
    start_ages = _within(columns, "start_age", (0, 100), is_optional=True)
    if (start_ages % 1 != 0).any():
        columns.table.note("start ages are rounded to whole years")
    return pl.DataFrame(
        {
            "sex": _sexes(columns),
            "birth_year": born.cast(pl.Int32),
            "pension": _within(columns, "pension", (0, 1e12), is_amount=True),
            "count": _within(columns, "count", (0, 1e12), is_amount=True)
            if "count" in columns
            else 1.0,
            "start_age": (start_ages + 0.5).floor().cast(pl.Int32),
            "indexation": _within(columns, "indexation", INDEXATION, AS_FRACTION, is_optional=True),
            "partner_share": _within(
                columns, "partner_share", (0, 1), AS_FRACTION, is_optional=True
            ),
        }
    ).with_columns(
        pl.col("indexation", "partner_share").fill_null(0),
        start_age=pl.when(pl.col("start_age") > year - pl.col("birth_year")).then("start_age"),
    )


def read_curve(source: Source, notes: list[str]) -> pl.DataFrame:
    """`maturity` in years, rising, and the zero `rate`."""

    def parse(columns: Columns) -> pl.DataFrame:
        maturity = _within(columns, "maturity", (0, 200))
        columns.refuse("maturity", ~maturity.is_first_distinct(), "stands twice")
        rate = _within(columns, "rate", INTEREST, AS_FRACTION)
        return pl.DataFrame({"maturity": maturity, "rate": rate}).filter(maturity > 0)

    curve = read_columns(source, CURVE, parse, notes)
    if curve["maturity"].is_duplicated().any():
        raise UserError("The file of interest rates holds several curves. Keep one.")
    return curve.sort("maturity")


def read_factors(source: Source, notes: list[str]) -> pl.DataFrame:
    """`sex` (or all), `age_from`, `age_to` and `factor`."""

    def parse(columns: Columns) -> pl.DataFrame:
        factor = _within(columns, "factor", FACTORS, "(write 85% or 0.85)")
        sexes = _sexes(columns, labels.ALL) if "sex" in columns else labels.ALL
        every_age = {"age_from": 0, "age_to": labels.OLDEST}
        ages = _ages(columns) if "age" in columns else every_age
        return pl.DataFrame({"factor": factor, "sex": sexes, **ages})

    return read_columns(source, FACTOR, parse, notes)


def read_experience(source: Source, notes: list[str]) -> pl.DataFrame:
    """`year` (or null), `sex`, `age_from`, `age_to`, `deaths` and `exposure`."""

    def parse(columns: Columns) -> pl.DataFrame:
        deaths, exposure = (_within(columns, name, (0, 1e12)) for name in ("deaths", "exposure"))
        columns.refuse("deaths", (deaths > 0) & (exposure == 0), "have no exposure")
        years = None
        if "year" in columns:
            years = columns.meanings("year", labels.year, "is no year", pl.Int32)
        counts = {"deaths": deaths, "exposure": exposure, "sex": _sexes(columns), "year": years}
        return pl.DataFrame(counts | _ages(columns)).cast({"year": pl.Int32})

    return read_columns(source, EXPERIENCE, parse, notes)


def _within(
    columns: Columns,
    name: str,
    bounds: tuple[float, float],
    hint: str = "",
    *,
    is_amount: bool = False,
    is_optional: bool = False,
) -> pl.Series:
    values = columns.numbers(name, is_amount=is_amount)
    if not is_optional:
        columns.refuse(name, values.is_null(), "is empty")
    columns.refuse(name, values < bounds[0], f"is below {bounds[0]:g} {hint}".rstrip())
    columns.refuse(name, values > bounds[1], f"is above {bounds[1]:g} {hint}".rstrip())
    return values


def _sexes(columns: Columns, *others: str) -> pl.Series:
    def sex(label: str) -> str | None:
        return own if (own := labels.sex(label)) in ("female", "male", *others) else None

    return columns.meanings("sex", sex, "is neither female nor male", pl.String)


def _ages(columns: Columns) -> dict[str, pl.Series]:
    def bounds(label: str) -> str | None:
        return own if (own := labels.age(label)) and own[0].isdigit() else None

    ages = columns.meanings("age", bounds, "is no age or group of ages", pl.String)
    last = ages.str.extract(r"(\d+)$").cast(pl.Int32).fill_null(labels.OLDEST)
    return {"age_from": ages.str.extract(r"^(\d+)").cast(pl.Int32), "age_to": last}


def _year(label: str) -> int | None:
    """Also that of a date, in whichever order it has the day and the month."""
    found = re.search(r"(?<!\d)((?:18|19|20)\d\d)(?:[01]\d[0-3]\d)?(?!\d)", label)
    return labels.year(label) or (int(found[1]) if found else None)
