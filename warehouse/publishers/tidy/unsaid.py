"""Fills in what no label says, from the title or else from the user, and never by a guess."""

import polars as pl

from cohortcast.warehouse.notation import option
from cohortcast.warehouse.publishers.tidy import places
from cohortcast.warehouse.publishers.tidy.measures import COUNTS, FRACTIONS, RATE_OF, SERIES
from cohortcast.warehouse.publishers.tidy.variables import Cells
from cohortcast.warehouse.reading import labels, words
from cohortcast.warehouse.reading.base import UnsaidError, UnusableError, listed, quoted
from cohortcast.warehouse.reading.hints import DAYS

NOUNS = {
    "geo": "areas",
    "year": "years",
    "part": "parts of the year",
    "measure": "measures",
    "sex": "sexes",
    "age": "ages",
    "nationality": "nationalities",
}
QUESTIONS = {
    "measure": ("what it counts", "MEASURE"),
    "geo": ("its area", "AREA"),
    "year": ("its year", "YEAR"),
    "date": ("whether its population is that of 1 January, mid-year or 31 December", "DATE"),
}
MOTHERS = ("asfr",)


def understood(cells: Cells) -> str:
    """Such as `ages down, years across`."""
    found = (f"{noun} {cells.sources[r].place}" for r, noun in NOUNS.items() if r in cells.sources)
    return "the tidy table's columns" if cells.is_tidy else ", ".join(found)


def check_subject(cells: Cells) -> None:
    """Refuses what is no table of ours, whatever the user may say of it."""
    if cells.is_tidy:
        return
    names = " ".join(variable.name for variable in cells.others if not cells.role(variable))
    in_names = words.first("prose.selection", labels.folded(names))
    if selection := cells.title.selection or (in_names and in_names[0]):
        raise UnusableError(
            f"it speaks of {quoted(selection)}, so it seems to hold a selection or a projection, "
            "and not all that was observed; export the whole, or correct a title that misleads"
        )
    if cells.title.subtitles:
        cells.table.note(
            f"its title also says {listed(cells.title.subtitles)}, which is not heeded"
        )
    if cells.title.derived and "measure" not in cells.sources:
        raise UnusableError(
            f"its title speaks of {quoted(cells.title.derived)}, which is none of the measures read"
        )


def fill(cells: Cells) -> None:
    """Gives every cell its `series`, `year`, `day`, `sex`, `age`, `nationality` and `scale`."""
    said = {role: _said(cells, role) for role in ("measure", "year", "age")}
    missing = [r for r in ("measure", "year") if r not in cells.sources and not said[r]]
    frame = cells.frame.with_columns(
        series=pl.coalesce("measure", pl.lit(said["measure"], pl.String)),
        year=pl.coalesce("year", pl.lit(said["year"], pl.String)).cast(pl.Int32),
        age=pl.col("age").fill_null(said["age"] or labels.ALL),
        nationality=pl.col("nationality").fill_null(labels.ALL),
    )
    frame = _with_days(cells, _with_sexes(cells, _with_scales(cells, frame)))
    is_unnamed = places.only_place(cells) is not None and not places.whole_area(cells)
    if is_unnamed and ("geo" not in cells.sources or places.only_place(cells) == ""):
        missing.append("geo")
    dated = frame if "year" in missing else frame.drop_nulls("year")
    if dated.filter(series="population")["day"].has_nulls():
        missing.append("date")
    if missing:
        raise _refusal(cells, missing)
    for role, noun in (("series", "measure"), ("year", "year")):
        if cells.is_tidy:
            fault = pl.col(role).is_null()
            cells.table.refuse(frame, fault, f"it has no {noun}", "Fill it in every row.")
        shown = cells.sources[noun].column if noun in cells.sources else role
        frame = cells.table.leave_out(
            frame, pl.col(role).is_null(), shown, f"figures without a {noun}"
        )
    cells.frame = frame


def _said(cells: Cells, role: str) -> str | None:
    if role in cells.sources and (role != "measure" or not cells.frame[role].has_nulls()):
        return None
    title, given = cells.title, cells.table.hints.given().get(role)
    if (code := title.one(role)) and not (role == "measure" and title.doubt):
        return code
    if given:
        cells.used[role] = given
    return given and str(given)


def _with_sexes(cells: Cells, frame: pl.DataFrame) -> pl.DataFrame:
    sex = pl.lit(_said(cells, "sex") or labels.ALL)
    # The women of a table of fertility are the mothers, and its sex is the child's.
    is_of_mothers = SERIES.is_in(MOTHERS) | ((SERIES == "births") & cells.title.speaks_of_women)
    own = pl.when(is_of_mothers & ("sex" not in cells.used)).then(pl.lit(labels.ALL)).otherwise(sex)
    return frame.with_columns(sex=pl.coalesce("sex", own))


def _with_days(cells: Cells, frame: pl.DataFrame) -> pl.DataFrame:
    title, is_stock = cells.title, SERIES == "population"
    day = title.one("day")
    is_of_stocks = "population" in title.said.get("measure", []) and "year" in cells.sources
    days = {*frame.filter(~is_stock)["day"].unique(), None if is_of_stocks else day} - {None}
    if days and days <= {"06-30", DAYS["mid"]} and not cells.is_tidy:
        reason = "flows from one mid-year to the next, which are no calendar years"
        is_flow = SERIES.is_in(COUNTS) & ~SERIES.str.starts_with("population")
        frame = cells.table.leave_out(frame, is_flow, "series", reason)
    if not frame.filter(is_stock)["day"].has_nulls():
        return frame
    if "day" not in title.said and not cells.is_tidy:
        dated = None if "year" in cells.sources else title.one("dated_day")
        day = dated or title.one("noted_day")
    if cells.is_tidy and day not in (None, DAYS["start"]):
        cells.table.note(
            f"its populations are read as those of {day} (month-day), as its title says"
        )
    if date := not day and cells.table.hints.date:
        cells.used["date"], day = date, DAYS[date]
    day = day or (DAYS["start"] if cells.is_tidy else None)
    return frame.with_columns(
        day=pl.coalesce("day", pl.when(is_stock).then(pl.lit(day, pl.String)))
    )


def _with_scales(cells: Cells, frame: pl.DataFrame) -> pl.DataFrame:
    """A unit holds for the measures that are named with it, and else for all that it can suit."""
    title, hints = cells.title, cells.table.hints
    units = [unit for unit in title.said.get("unit", []) if unit != "1"]
    if len(units) > 1 and "unit" not in cells.sources and not cells.is_tidy:
        raise UnusableError(f"its title gives several units ({listed(units)}); keep one")
    doubtful = [unit for unit in title.said.get("doubtful_unit", []) if unit != "1"]
    if doubtful and not (units or hints.scale or "unit" in cells.sources):
        problem = f"its title mentions a unit of {doubtful[0]}, which may not be that of its values"
        if not cells.is_tidy:
            raise UnsaidError(problem, "Give their unit, or 1", {"scale": "N"})
        cells.table.note(f"{problem}; they are read as they stand")
    own = pl.col("unit").cast(pl.Float64)
    scale: pl.Expr = pl.when(own != 1).then(own)
    if len(units) == 1:
        named = title.said.get("measure", []) if "measure" in cells.sources else []
        suits = _suits(cells, float(units[0]), named)
        scale = pl.coalesce(scale, pl.when(suits).then(float(units[0])))
        if frame.filter(suits & (own.fill_null(1) == 1)).height:
            cells.table.note(f"its values are multiplied by {units[0]}, as its title says")
    if hints.scale and not units:
        named = [hints.measure] if hints.measure and "measure" in cells.sources else []
        suits = _suits(cells, hints.scale, named) & own.is_null()
        scale = pl.coalesce(scale, pl.when(suits).then(hints.scale))
        if frame.filter(suits).height:
            cells.used |= {"scale": hints.scale} | ({"measure": hints.measure} if named else {})
    frame = frame.with_columns(scale=scale.fill_null(1.0))
    is_share = SERIES.is_in(COUNTS) & (pl.col("scale") < 1)
    is_rate = is_share & (pl.col("scale") < 0.01) & (pl.col("age") != labels.ALL)
    frame = frame.with_columns(
        series=pl.when(is_rate).then(SERIES.replace(RATE_OF)).otherwise(SERIES)
    )
    is_odd = is_share | (SERIES.is_in(FRACTIONS) & (pl.col("scale") > 1))
    return cells.table.leave_out(frame, is_odd, "series", "shares, or a unit that does not fit")


def _suits(cells: Cells, factor: float, named: list[str]) -> pl.Expr:
    if named and not (cells.is_tidy and factor > 1 and not set(named) & set(COUNTS)):
        return SERIES.str.strip_suffix("_midyear").is_in(named) | SERIES.is_in(named)
    if "measure" not in cells.sources:
        return SERIES.is_not_null()
    return SERIES.is_in(COUNTS if factor >= 1 else FRACTIONS)


def _refusal(cells: Cells, missing: list[str]) -> UnusableError:
    title = cells.title
    if not cells.sources.keys() & {"age", "year", "measure"}:
        return UnusableError(NO_TABLE)
    questions = [QUESTIONS[role][0] for role in missing]
    problem = f"it has {understood(cells)}, but does not say {', nor '.join(questions)}"
    condition = "Say so"
    wanted: dict[str, object] = {role: QUESTIONS[role][1] for role in missing}
    if "measure" in missing and title.doubt and title.one("measure"):
        problem += f"; {quoted(title.doubt)} in its title may make it a selection"
        condition = f"If it holds all {title.one('measure')}"
        wanted["measure"] = title.one("measure")
    if "geo" in missing and title.places:
        problem += f"; its title names {listed(title.places)}, which is no known area"
    if wanted.get("measure") == "MEASURE":
        measures = "population, deaths, births, immigrants, emigrants, asmr, qx, asfr or the like"
        date = f"; a population also needs {option('date')} start, mid or end"
        is_dated = title.one("day") or "day" in cells.sources or cells.table.hints.date
        condition += f" (MEASURE is {measures}{'' if is_dated else date})"
    if "date" in missing:
        condition += " (DATE is start, mid or end)"
    return UnsaidError(problem, condition, wanted)


NO_TABLE = (
    "it is in no layout of a known publisher, and has no ages, years or measures among the labels "
    "of its rows and columns"
)
