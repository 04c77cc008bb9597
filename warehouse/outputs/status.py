"""What a warehouse holds, at a glance."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from duckdb import DuckDBPyConnection

from cohortcast.warehouse.areas import loaded_areas, resolve_area
from cohortcast.warehouse.build import builds
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.file.disk import readable_size
from cohortcast.warehouse.outputs.listing import Listing
from cohortcast.warehouse.outputs.notebook import html_list
from cohortcast.warehouse.wording import counted

# A heading of the overview, and the measure in `coverage` that a forecast takes it from.
TOPICS = {
    "population": "population",
    "mortality": "asmr",
    "fertility": "asfr",
    "migration": "net_migrants",
    "employment": "employment_rate",
    "productivity": "productivity",
}
_OUTDATED = {
    "project": "The tables were built by another version of cohortcast.",
    "inputs": "The order of sources or another input was changed after the tables were built.",
    "outputs": "A table or view that cohortcast builds was changed or dropped.",
}
_ALERTS = "^Not used by age from tidy|^A later file of yours|not credible|^Not observed|^Check "
_SHOWN_ALERTS = 10
_SPAN = "min(first_year) || if(max(last_year) > min(first_year), '-' || max(last_year), '')"
_GAPS = "if(sum(years) <= max(last_year) - min(first_year), '*', '')"


@dataclass(frozen=True)
class Status:
    contents: str
    outdated: list[str]  # why a refresh is due
    years: Listing
    sources: Listing | None  # only where areas were named
    warnings: Listing
    models: dict[str, list[str]]  # by area, those that its data support
    mortality_models: dict[str, list[str]]  # where there are none, those for mortality alone

    def sections(self) -> dict[str, Listing]:
        titles = "Years with detail by age (* has gaps)", "Sources", "Warnings"
        listings = zip(titles, (self.years, self.sources, self.warnings), strict=True)
        return {title: listing for title, listing in listings if listing and listing.rows}

    def _repr_html_(self) -> str:
        parts = (
            f"<p><b>{title}</b></p>{own._repr_html_()}" for title, own in self.sections().items()
        )
        return html_list(self.outdated) + "".join(parts)


def read_status(
    db: Path,
    areas: Sequence[str],
    supported_models: Callable[..., dict[str, list[str]]],
) -> Status:
    """Of the named areas in detail, or else of all."""
    with reading(db) as connection:
        geos = [resolve_area(connection, area) for area in areas] or loaded_areas(connection)
        models = supported_models(connection, geos)
        without = [geo for geo in geos if not models[geo]]
        return Status(
            f"({readable_size(db.stat().st_size)}): {contents(connection)}",
            outdated(connection),
            overview(connection, geos),
            coverage(connection, geos) if areas else None,
            (warnings if areas else warnings_by_kind)(connection, geos),
            models,
            supported_models(connection, without, mortality_alone=True) if without else {},
        )


def outdated(connection: DuckDBPyConnection) -> list[str]:
    """Why a refresh is due, if it is."""
    parts = builds.outdated_parts(connection)
    return [f"{why} Run `cohortcast refresh`." for part, why in _OUTDATED.items() if part in parts]


def contents(connection: DuckDBPyConnection) -> str:
    """Such as `5 areas, 1 file, 0 runs`."""
    parts = []
    for noun, table in (("area", "areas"), ("file", "source_files"), ("run", "sim.runs")):
        [(count,)] = connection.execute(f"select count(*) from {table}").fetchall()
        parts.append(counted(count, noun))
    return ", ".join(parts)


def overview(connection: DuckDBPyConnection, geos: list[str]) -> Listing:
    """A row per area with the years of each topic. A star marks a span with gaps."""
    topics = ", ".join(
        f"any_value(span) filter (measure = '{measure}') as {topic}"
        for topic, measure in TOPICS.items()
    )
    return Listing.of(
        connection,
        f"""
        with spans as (select geo, measure, {_SPAN} || {_GAPS} as span from coverage group by all),
        sources as (
            select geo, string_agg(distinct source, ', ' order by source) as sources
            from coverage group by geo
        )
        select geo, name, {topics}, sources
        from areas left join spans using (geo) left join sources using (geo)
        where geo in ? group by all order by geo
        """,
        geos,
    )


def coverage(connection: DuckDBPyConnection, geos: list[str]) -> Listing:
    return Listing.of(
        connection,
        f"""
        select geo, measure, {_SPAN} || {_GAPS} as years, source from coverage
        where geo in ? group by all order by geo, measure, years
        """,
        geos,
    )


def warnings(connection: DuckDBPyConnection, geos: list[str]) -> Listing:
    return Listing.of(
        connection,
        f"""
        select geo, measure, {_SPAN} || {_GAPS} as years, warning from data_warnings
        where geo in ? group by all order by all
        """,
        geos,
    )


def warnings_by_kind(connection: DuckDBPyConnection, geos: list[str]) -> Listing:
    """Each warning once, with the areas that it applies to."""
    return Listing.of(
        connection,
        """
        select
            if(count(distinct geo) <= 3, string_agg(distinct geo, ', ' order by geo),
                count(distinct geo) || ' areas') as areas,
            string_agg(distinct measure, ', ' order by measure) as measure,
            warning
        from data_warnings where geo in ? group by warning order by measure, warning
        """,
        geos,
    )


def alerts(connection: DuckDBPyConnection) -> list[str]:
    """The warnings that must not wait for `status`: a user's own figures unused, or in doubt."""
    rows = connection.execute(
        f"""
        select geo, measure, {_SPAN}, warning from data_warnings
        where regexp_matches(warning, '{_ALERTS}')
        group by geo, measure, warning
        -- Each kind comes once before any comes again, so that many of one hide no other.
        order by row_number() over (partition by warning order by geo), geo, measure, warning
        """
    ).fetchall()
    lines = [f"{geo}, {measure}, {years}: {warning}" for geo, measure, years, warning in rows]
    if (more := len(lines) - _SHOWN_ALERTS) > 0:
        lines[_SHOWN_ALERTS:] = [f"{more} more like these: see `cohortcast status GEO`."]
    return lines


def idle_choices(connection: DuckDBPyConnection) -> list[str]:
    """Codes in the analyst's own tables that match nothing, such as `de` for `DEU`."""
    rows = connection.execute(
        """
        select 'source_order', 'area', geo from source_order
        where geo is not null and geo not in (select geo from areas)
        union
        select 'population_breaks', 'area', geo from population_breaks
        where geo not in (select geo from areas)
        union
        select 'population_breaks', 'source', source from population_breaks
        where source is not null and source not in (select source from raw.files)
        order by all
        """
    ).fetchall()
    return [
        f"{table} names the {noun} '{code}', which is not loaded under that code, so the row has "
        "no effect. `cohortcast status` shows the codes."
        for table, noun, code in rows
    ]
