"""A run's regions: all of them in a table and on a map, and any one of them in detail."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import polars as pl

from cohortcast.warehouse.report import units
from cohortcast.warehouse.report.blocks import Block, Control, Figure, KeyEntry, SortableTable
from cohortcast.warehouse.report.charts.lines import band_key, fan, framed, line_figure, observed
from cohortcast.warehouse.report.charts.theme import BLUE, GREY, INK, VERMILION
from cohortcast.warehouse.report.run import BOUNDS, QUANTILES, Run
from cohortcast.warehouse.report.shapes import Shapes
from cohortcast.warehouse.report.units import PER_100, PERCENT, WHOLE_PERCENT, Unit

PERSONS = Unit("persons", decimals=0)
YEARS_OF_HISTORY = 25
OPEN_BAND_YEARS = 10  # over which the oldest are drawn

_ENDS = """
    with paths as (
        select geo,
            max(population) filter (year = $first) as start,
            max(population) filter (year = $last) as closing,
            max(old_age_ratio) filter (year = $last) as ratio
        from region_trajectories where run = $run and year in ($first, $last)
        group by geo, trajectory
    )
    select geo, median(start) as start, median(closing) as closing,
        quantile_cont(closing, 0.1) as lower_80, quantile_cont(closing, 0.9) as upper_80,
        median(closing / nullif(start, 0) - 1) as change,
        avg((closing < start)::integer) as shrinks, median(ratio) as ratio
    from paths group by geo
"""
_HISTORY = """
    select geo, year, value from observed_indicators
    semi join (from run_regions where run = $run) using (geo)
    where indicator = 'population' and year between $first and $last order by year
"""


def regions(run: Run, shapes: Shapes | None) -> Iterator[Block]:
    own = run.query("select geo, name from run_regions where run = $run order by name, geo")
    if own.is_empty():
        return
    ends = own.join(
        run.query(_ENDS, first=run.jump_off, last=run.last_year), "geo", maintain_order="left"
    ).with_columns(
        label=pl.when(pl.col("name").is_duplicated())
        .then(pl.format("{} ({})", "name", "geo"))
        .otherwise("name")
    )
    menu = Control("menu", "Region", ends["label"].to_list(), start=ends["start"].arg_max() or 0)
    if shapes:
        yield _map(run, ends, shapes)
    yield _fans(run, ends, menu)
    if run.has_cells:
        yield _pyramids(run, ends, menu)
    yield _table(run, ends)


def _table(run: Run, ends: pl.DataFrame) -> SortableTable:
    columns = {
        "Region": "label",
        f"Population {run.jump_off}": "start",
        f"Population {run.last_year}": "closing",
        "Change": "change",
        "Trajectories with a decline": "shrinks",
        f"Aged 65 or more per 100 aged 20 to 64, {run.last_year}": "ratio",
    }
    rows = [
        [
            row["label"],
            PERSONS.number(row["start"]),
            f"{PERSONS.number(row['closing'])}\n{PERSONS.interval(row, 80)}",
            PERCENT.text(row["change"]),
            units.share(row["shrinks"]) if run.trajectories > 1 else units.DASH,
            PER_100.number(row["ratio"]),
        ]
        for row in ends.iter_rows(named=True)
    ]
    return SortableTable(
        title="The regions",
        columns=list(columns),
        rows=rows,
        keys=ends.select(columns.values()).rows(),
        note="The median, and below it the 80% interval. A click on a heading sorts by it.",
        is_wide=True,
        is_folded=len(rows) > 50,
    )


def _fans(run: Run, ends: pl.DataFrame, menu: Control) -> Figure:
    forecasts = run.query(
        f"""
        select geo, year, {QUANTILES} from region_quantiles
        where run = $run and indicator = 'population' order by year
        """
    ).partition_by("geo", as_dict=True, include_key=False)
    history = run.query(_HISTORY, first=run.jump_off - YEARS_OF_HISTORY, last=run.last_year)
    figures = [
        line_figure(
            "Population of a region",
            "persons, 1 January",
            [observed(history.filter(geo=geo).drop("geo")), fan(forecasts[geo,])],
            PERSONS,
            x_rule=run.jump_off,
            note="The past is drawn as it was published, and the forecast adds up to the country.",
        )
        for geo in ends["geo"]
    ]
    figure = framed(figures, menu, own_axes=True)
    whole = figure.rows.with_columns(pl.col("y", *BOUNDS).round().cast(pl.Int64))
    return replace(figure, rows=whole, height=400)


def _pyramids(run: Run, ends: pl.DataFrame, menu: Control) -> Figure:
    bands = run.query(
        f"""
        select geo, year, sex, age_from, age_to, {QUANTILES} from region_population_quantiles
        where run = $run and year in ({run.jump_off}, {run.last_year})
        """
    )
    last = pl.col("age_to").fill_null(pl.col("age_from") + OPEN_BAND_YEARS - 1)
    start = bands.filter(year=run.jump_off).select("geo", "sex", "age_from", start="median")
    values = pl.col("start", "median", *BOUNDS)
    rows = (
        bands.filter(year=run.last_year)
        .join(start, ["geo", "sex", "age_from"])
        .join(ends.select("geo").with_row_index("frame"), "geo")
        .with_columns((values / (last - pl.col("age_from") + 1)).round_sig_figs(4))
        # The first and the last age of a band are enough to draw its step.
        .with_columns(age=pl.concat_list("age_from", last).list.unique())
        .explode("age")
        .select("sex", "age", values, "frame")
        .sort("frame", "sex", "age")
    )
    largest = pl.max_horizontal("upper_95", "start").max()
    widths = rows.group_by("frame", maintain_order=True).agg(width=largest)["width"]
    axes: list[dict[str, object]] = [{"x_domain": [-width, width]} for width in widths]
    return Figure(
        title="Pyramid of a region",
        subtitle=f"persons per year of age, 1 January {run.last_year}; medians",
        chart="pyramid",
        rows=rows,
        params={"number": PERSONS, **axes[menu.start]},
        key=[
            KeyEntry("Men", BLUE),
            KeyEntry("Women", VERMILION),
            KeyEntry(f"Outline of {run.jump_off}", INK),
            *band_key(GREY),
        ],
        control=replace(menu, params=axes),
        height=400,
        note=f"Each band of ages is spread evenly, and the oldest over {OPEN_BAND_YEARS} years.",
    )


def _map(run: Run, ends: pl.DataFrame, shapes: Shapes) -> Figure:
    names: Mapping[str, str] = dict(ends.select("geo", "name").rows())
    outlines = shapes.of(names)
    drawn = ends.filter(pl.col("geo").is_in(list(outlines)))
    rows = drawn.select(region="label", change=pl.col("change").fill_null(0) * 100).with_columns(
        outline=pl.Series([outlines[geo] for geo in drawn["geo"]])
    )
    lacking = [name for geo, name in names.items() if geo not in outlines]
    more = [f"{len(lacking) - 5} more"] * (len(lacking) > 5)
    return Figure(
        title="Change of the population",
        subtitle=f"% from {run.jump_off} to {run.last_year}; medians",
        chart="region_map",
        rows=rows,
        params={"number": WHOLE_PERCENT, "limit": max(1, *rows["change"].abs())},
        height=560,
        note=f"The map has no outline for {units.listed(lacking[:5] + more)}." if lacking else "",
        is_wide=True,
    )
