"""The command line: options and help. A command calls the Python API and prints what it returns."""

import sys
from pathlib import Path
from typing import Annotated, Any

import typer

from cohortcast import __version__
from cohortcast.sim.api.warehouse import Warehouse
from cohortcast.warehouse.notation import (
    DEFAULT_DB,
    fraction_or_file,
    parse_assumed,
    parse_count,
    parse_fraction,
    parse_scale,
    parse_settings,
)
from cohortcast.warehouse.terminal import answers, forecasts, loading, policies, process, storage
from cohortcast.warehouse.terminal.answers import Format
from cohortcast.warehouse.terminal.league import print_league
from cohortcast.warehouse.terminal.printing import print_frame, say
from cohortcast.warehouse.terminal.regions import parse_residents, print_region_scores

Db = Annotated[
    Path,
    typer.Option(
        "--db",
        envvar="COHORTCAST_DB",
        metavar="FILE",
        help="The warehouse.",
        # A shell leaves the ~ in `--db=~/my.duckdb`, and an env file in COHORTCAST_DB.
        callback=lambda path: Path(path).expanduser(),
    ),
]
SummariesOnly = Annotated[
    bool,
    typer.Option("--summaries-only", help="Store no population by age, so no pension results."),
]
Areas = Annotated[list[str] | None, typer.Argument(metavar="GEO", help="DEU, de or Germany.")]
AllAreas = Annotated[
    bool, typer.Option("--all", help="Every loaded area; go on past one that fails.")
]
By = Annotated[
    str | None,
    typer.Option(metavar="DIVISION", help="Also its regions, such as state, district or region."),
]
Only = Annotated[
    str | None, typer.Option(metavar="mortality", help="Death rates alone; needs no population.")
]
Seed = Annotated[int, typer.Option(metavar="N", help="The same seed, the same draws.")]
Scheduler = Annotated[
    str | None, typer.Option(metavar="ADDRESS", help="Simulate on this Dask cluster.")
]

app = typer.Typer(
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


@app.callback(invoke_without_command=True)
def overview(
    version: Annotated[bool, typer.Option("--version", help="Show the version.")] = False,
) -> None:
    """Stochastic population and pension forecasts in one DuckDB file.

    \b
    Examples:
      cohortcast demo
      cohortcast download eurostat DEU --to downloads
      cohortcast refresh downloads
      cohortcast simulate DEU --run first
      cohortcast query "from premium_rates where run = 'first'"
    """
    if version:
        say(f"cohortcast {__version__}")
        raise typer.Exit


@app.command()
def demo(db: Db = DEFAULT_DB) -> None:
    """Forecast the synthetic country DEMO, from made-up statistics to a report.

    It needs no network. Running it again replaces the run `demo`.

    \b
    Example:
      cohortcast demo --db try.duckdb
    """
    say(f"DEMO is a synthetic country: its statistics are made up. Loading them into {db}.\n")
    run, page = Warehouse(db).demo()
    forecasts.print_summaries(db, [run.summary()])
    say(f"\nThe report, to open in a browser:\n  {page}")


@app.command()
def download(
    source: Annotated[
        str, typer.Argument(metavar="SOURCE", help="eurostat, wpp, destatis or hmd (with HFD).")
    ],
    areas: Annotated[
        list[str], typer.Argument(metavar="GEO", help="Codes or names: DEU, nl, France.")
    ],
    to: Annotated[Path, typer.Option(metavar="DIR", help="Where to save.")] = Path("downloads"),
    also: Annotated[
        list[str] | None,
        typer.Option(metavar="TOPIC", help="Eurostat's slow tables too: citizenship, regions."),
    ] = None,
    timeout: Annotated[
        float,
        typer.Option(
            metavar="SECONDS", min=0.01, max=3600, help="How long a server may be silent."
        ),
    ] = 300,
    db: Db = DEFAULT_DB,
) -> None:
    """Save a publisher's files unchanged, ready for `refresh`.

    Eurostat and the UN (wpp) need no account. The others read theirs from the environment:
    COHORTCAST_DESTATIS_USERNAME and COHORTCAST_DESTATIS_PASSWORD, and likewise for HMD and HFD.

    \b
    Examples:
      cohortcast download eurostat DEU NLD
      cohortcast download eurostat PRT --also regions
      cohortcast download wpp Kenya --to un
    """
    folder = Warehouse(db).download(source, areas, to=to, also=also or (), timeout=timeout)
    loading.print_next_step(db, folder)


@app.command()
def refresh(
    paths: Annotated[
        list[Path] | None, typer.Argument(metavar="PATH", help="Files, folders or archives.")
    ] = None,
    geo: Annotated[
        str | None, typer.Option(metavar="CODE", help="The area of files that do not name theirs.")
    ] = None,
    measure: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="What a table counts: population, deaths, births, qx..."),
    ] = None,
    sex: Annotated[
        str | None, typer.Option(metavar="female|male", help="The sex of a table that has one.")
    ] = None,
    year: Annotated[int | None, typer.Option(help="The year of a table that has one.")] = None,
    date: Annotated[
        str | None,
        typer.Option(metavar="start|mid|end", help="When in the year a population is counted."),
    ] = None,
    scale: Annotated[
        float | None,
        typer.Option(
            metavar="N",
            parser=parse_scale,
            help="Multiplies the values, or only those of --measure.",
        ),
    ] = None,
    column: Annotated[
        list[str] | None,
        typer.Option(metavar="ROLE=HEADER", help="What a column holds, as in age=Alder."),
    ] = None,
    dry_run: Annotated[
        bool, typer.Option("--dry-run", help="Show how each table is read, and change nothing.")
    ] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Load statistics, then build and test the tables and views.

    Loading adds to what is there, and the same file twice changes nothing. If anything fails,
    the warehouse stays as it was. Without a path, this applies a changed order of sources or a
    new version of cohortcast. The options say what a table does not say itself.

    \b
    Examples:
      cohortcast refresh downloads/ my-population.csv
      cohortcast refresh Deaths_1x1.txt --geo NOR
      cohortcast refresh table.csv --measure population --date end --dry-run
    """
    outcome = Warehouse(db).refresh(
        paths or [],
        geo=geo,
        measure=measure,
        sex=sex,
        year=year,
        date=date,
        scale=scale,
        column=column,
        dry_run=dry_run,
    )
    loading.print_refresh(db, outcome)


@app.command()
def status(
    areas: Annotated[
        list[str] | None, typer.Argument(metavar="GEO", help="Show these areas in detail.")
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Show what is loaded, from which sources, and which models it supports.

    \b
    Examples:
      cohortcast status
      cohortcast status DEU
    """
    loading.print_status(db, Warehouse(db).status(*areas or []))


@app.command()
def models(
    name: Annotated[
        str | None, typer.Argument(metavar="[NAME]", help="Print this model's spec.")
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """List the bundled models, or print one as a start for a spec of your own.

    \b
    Examples:
      cohortcast models
      cohortcast models haerdle-2009 > mine.toml
    """
    if name:
        say(Warehouse(db).spec(name).rstrip())
    else:
        print_frame(Warehouse(db).models())


@app.command()
def simulate(
    areas: Areas = None,
    all_areas: AllAreas = False,
    model: Annotated[
        str, typer.Option(metavar="NAME|FILE", help="A bundled model or a spec file.")
    ] = "default",
    only: Only = None,
    by: By = None,
    jump_off: Annotated[
        int | None,
        typer.Option(metavar="YEAR", help="Start on its 1 January.  [default: the latest]"),
    ] = None,
    horizon: Annotated[
        int | None, typer.Option(metavar="N", help="Years, up to 150.  [default: 50]")
    ] = None,
    to: Annotated[
        int | None, typer.Option(metavar="YEAR", help="End on its 1 January, instead of --horizon.")
    ] = None,
    trajectories: Annotated[
        int | None,
        typer.Option(metavar="N", parser=parse_count, help="Up to a million.  [default: 10000]"),
    ] = None,
    central: Annotated[bool, typer.Option("--central", help="One path without chance.")] = False,
    seed: Seed = 1,
    run: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="The run's name; NAME-GEO for each of several areas."),
    ] = None,
    label: Annotated[str, typer.Option(metavar="TEXT", help="A description of the run.")] = "",
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite that run.")] = False,
    settings: Annotated[
        list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Change a spec key.")
    ] = None,
    assume: Annotated[
        list[str] | None,
        typer.Option(
            metavar="INDICATOR=VALUE[@YEAR]",
            help="Fix net_migrants, tfr or a life expectancy; with @YEAR, move its median.",
        ),
    ] = None,
    assumptions: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Future values, year by year, as a table.")
    ] = None,
    residents: Annotated[
        list[str] | None,
        typer.Option(
            metavar="REGION=PERSONS@YEAR", help="With --by: more people there, from the others."
        ),
    ] = None,
    summaries_only: SummariesOnly = False,
    scheduler: Scheduler = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Fit a model, simulate the future and store it, as one run per area.

    \b
    Examples:
      cohortcast simulate DEU
      cohortcast simulate DEU --model haerdle-2009-published --jump-off 2007 --run paper
      cohortcast simulate NLD --assume net_migrants=0 --assume tfr=1.6@2040 --run closed
      cohortcast simulate DEU --assumptions variant-2.csv --central --to 2070
      cohortcast simulate DEU --set mortality.window=30
      cohortcast simulate DEU --only mortality --model m7
      cohortcast simulate DEU --by district --trajectories 1000 --horizon 30
      cohortcast simulate --all --to 2100 --trajectories 1000 --summaries-only
    """
    runs = Warehouse(db).simulate(
        areas or [],
        all=all_areas,
        to=to,
        central=central,
        label=label,
        assumptions=assumptions,
        model=model,
        only=only,
        by=by,
        residents=parse_residents(residents or []),
        jump_off=jump_off,
        horizon=horizon,
        trajectories=trajectories,
        seed=seed,
        run=run,
        replace=replace,
        settings=parse_settings(settings or []),
        assume=parse_assumed(assume or []),
        summaries_only=summaries_only,
        scheduler=scheduler,
    )
    if all_areas:
        forecasts.print_overview(runs.overview(), runs.failures)
    else:
        forecasts.print_summaries(db, [run.summary() for run in runs])


@app.command()
def repeat(
    name: Annotated[str, typer.Argument(metavar="RUN", help="A stored run.")],
    run: Annotated[str | None, typer.Option(metavar="NAME", help="The new run's name.")] = None,
    trajectories: Annotated[
        int | None,
        typer.Option(metavar="N", parser=parse_count, help="More or fewer than the first time."),
    ] = None,
    summaries_only: SummariesOnly = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Simulate a run again from the spec and the observations stored with it.

    \b
    Example:
      cohortcast repeat paper --run paper-again
    """
    again = Warehouse(db).repeat(
        name, run=run, trajectories=trajectories, summaries_only=summaries_only
    )
    forecasts.print_summaries(db, [again.summary()])


@app.command()
def value(
    run: Annotated[str, typer.Argument(metavar="RUN", help="A stored run.")],
    members: Annotated[
        Path, typer.Argument(metavar="MEMBERS", help="A table of sex, birth_year and pension.")
    ],
    name: Annotated[str, typer.Option("--name", metavar="NAME", help="The portfolio's.")] = "fund",
    rate: Annotated[
        float | None,
        typer.Option(metavar="R", parser=parse_fraction, help="A flat rate: 0.03 or 3%."),
    ] = None,
    curve: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Zero rates: a table of maturity and rate.")
    ] = None,
    factor: Annotated[
        str,
        typer.Option(metavar="X|FILE", help="On the area's death rates; a table by sex and age."),
    ] = "1",
    experience: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The fund's own deaths and exposures.")
    ] = None,
    age_gap: Annotated[
        int, typer.Option(metavar="N", help="Years by which men are older than their partners.")
    ] = 3,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite that valuation.")] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Value a fund's pensions under a run, with what longevity risk adds.

    The table may also have count, start_age, indexation and partner_share. No name or identifier
    is stored. Without --rate or --curve, each trajectory is discounted on its own yields.

    \b
    Examples:
      cohortcast value base members.csv --name fund --rate 3%
      cohortcast value base members.xlsx --curve swaps.csv --experience deaths.csv
    """
    valuation = Warehouse(db).value(
        run,
        members,
        name=name,
        rate=rate,
        curve=curve,
        factor=fraction_or_file(factor),
        experience=experience,
        age_gap=age_gap,
        replace=replace,
    )
    forecasts.print_summary(valuation.summary())
    say("See the views liability_quantiles, liability_risks and cash_flow_quantiles.")


@app.command()
def cohorts(
    run: Annotated[str, typer.Argument(metavar="RUN", help="A stored run.")],
    rates: Annotated[
        list[float] | None,
        typer.Option("--rate", metavar="R", parser=parse_fraction, help="0.02 or 2%. Repeatable."),
    ] = None,
    birth_years: Annotated[
        list[int] | None,
        typer.Option("--birth-year", metavar="YEAR", help="Store its survival per trajectory."),
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Work out a run's cohort life tables, and annuity factors at further rates than 3%.

    \b
    Example:
      cohortcast cohorts base --rate 1.5% --birth-year 1960
    """
    Warehouse(db).cohorts(run, rate=rates, birth_year=birth_years)
    views = "cohort_life_tables, annuity_factors" + ", survival_trajectories" * bool(birth_years)
    say(f"Stored the cohort figures of {run}. See the views {views}.")


@app.command()
def backtest(
    areas: Areas = None,
    all_areas: AllAreas = False,
    models: Annotated[
        list[str] | None,
        typer.Option(
            "--model",
            metavar="NAME|FILE",
            help="Repeatable. The baseline `naive` is always added.  [default: default]",
        ),
    ] = None,
    only: Only = None,
    by: By = None,
    jump_offs: Annotated[
        list[int] | None,
        typer.Option(
            "--jump-off",
            metavar="YEAR",
            help="Repeatable.  [default: the last six years that end in 0 or 5]",
        ),
    ] = None,
    horizon: Annotated[int, typer.Option(metavar="N", help="Years, up to 150.")] = 20,
    trajectories: Annotated[
        int, typer.Option(metavar="N", parser=parse_count, help="For each fit.")
    ] = 1000,
    seed: Seed = 1,
    every: Annotated[
        int, typer.Option(metavar="N", help="Count only every Nth horizon in the league table.")
    ] = 1,
    scheduler: Scheduler = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Forecast from past years, score the forecasts and print a league table.

    A fit that fails is named in a warning, and the others are stored. Each replaces an earlier one
    of the same model, area and jump-off.

    \b
    Examples:
      cohortcast backtest DEU
      cohortcast backtest NLD SWE --model default --model textbook --jump-off 1995 --jump-off 2005
      cohortcast backtest NLD --only mortality --model cbd --model m7 --model plat
      cohortcast backtest SWE --by region
    """
    result: Any = Warehouse(db).backtest(
        areas or [],
        all=all_areas,
        model=models or "default",
        only=only,
        by=by,
        jump_off=jump_offs,
        horizon=horizon,
        trajectories=trajectories,
        seed=seed,
        every=every,
        scheduler=scheduler,
    )
    if by is not None:
        print_region_scores(result.scores, result.fits, result.failures)
        return
    if result.is_mortality_alone:
        say("Mortality alone is scored: death rates by age, and an annuity from 65 at 3%.\n")
    print_league(result.league.by_model, result.league.by_indicator, result.fits, result.failures)


@app.command()
def query(
    sql: Annotated[
        str, typer.Argument(metavar="SQL", help="One or more statements, or - for standard input.")
    ],
    format: Annotated[
        Format | None, typer.Option(help="By default the suffix of --output, else a table.")
    ] = None,
    output: Annotated[
        Path | None,
        typer.Option(
            "--output", "-o", metavar="FILE", help="Save the result instead of printing it."
        ),
    ] = None,
    write: Annotated[
        bool, typer.Option("--write", help="Allow changes. All statements succeed, or none.")
    ] = False,
    db: Db = DEFAULT_DB,
) -> None:
    """Run SQL, read-only unless --write, and show the last statement's result.

    \b
    Examples:
      cohortcast query "show tables"
      cohortcast query "from forecast_quantiles where indicator = 'tfr'" --output tfr.csv
      cohortcast query --write "create view women as from population where sex = 'female'"
    """
    format = answers.choose_format(format, output)
    with Warehouse(db).execute(sys.stdin.read() if sql == "-" else sql, write=write) as answer:
        answers.write_rows(answer, format, output, db)
    if write:
        answers.print_changes(answer)


policy = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
app.add_typer(policy, name="policy", help="Add, list and remove pension policies.")
PolicyName = Annotated[str, typer.Argument(metavar="NAME", help="The policy's name.")]
ShownRun = Annotated[
    str | None, typer.Option(metavar="NAME", help="The run to show.  [default: the latest]")
]


@policy.command("add")
@policies.with_settings
def policy_add(
    name: PolicyName,
    rule: Annotated[
        str,
        typer.Option(
            metavar="NAME", help="constant_benefit, constant_premium, split_burden or german_law."
        ),
    ],
    geo: Annotated[
        str | None, typer.Option(metavar="AREA", help="DEU or Germany.  [default: every area]")
    ] = None,
    replace: Annotated[bool, typer.Option("--replace", help="Overwrite that policy.")] = False,
    run: ShownRun = None,
    db: Db = DEFAULT_DB,
    **settings: object,
) -> None:
    """Store a pension policy, and show its effect. No new simulation is needed.

    \b
    Examples:
      cohortcast policy add capped --rule german_law --geo Germany --premium-cap 22%
      cohortcast policy add at_68 --rule constant_benefit --retirement-age-by-cohort "1975: 68"
    """
    house = Warehouse(db)
    effect = house.policy_add(name, rule=rule, geo=geo, replace=replace, run=run, **settings)
    policies.print_effect(effect)


@policy.command("list")
def policy_list(run: ShownRun = None, db: Db = DEFAULT_DB) -> None:
    """List the policies, with their settings and their results at the end of a run.

    \b
    Example:
      cohortcast policy list --run first
    """
    policies.print_policies(Warehouse(db).policy_list(run))


@policy.command("remove")
def policy_remove(
    name: PolicyName,
    geo: Annotated[
        str | None, typer.Option(metavar="AREA", help="If the name has rows for several areas.")
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Remove a policy of your own.

    \b
    Example:
      cohortcast policy remove capped
    """
    say(Warehouse(db).policy_remove(name, geo=geo))


@app.command()
def report(
    runs: Annotated[
        list[str] | None,
        typer.Argument(metavar="RUN", help="Runs to show side by side. Default: the latest."),
    ] = None,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = Path("report.html"),
    title: Annotated[
        str, typer.Option(metavar="TEXT", help="The heading. Default: the area and the years.")
    ] = "",
    credit: Annotated[
        str, typer.Option(metavar="TEXT", help="Who published the figures in your own CSV files.")
    ] = "",
    geojson: Annotated[
        Path | None, typer.Option(metavar="FILE", help="The outlines of the regions, for a map.")
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write one HTML page of charts that works offline.

    \b
    Examples:
      cohortcast report
      cohortcast report baseline closed --output migration.html
      cohortcast report 'world-*' --output overview.html
      cohortcast report --title "Outlook 2070" --credit "Statistics Netherlands, CC BY 4.0"
    """
    names = Warehouse(db).report(runs, output, title=title, credit=credit, geojson=geojson)
    subject = ", ".join(names) if len(names) <= 3 else f"{len(names)} runs"
    say(f"Wrote the report on {subject} to {output}")


@app.command()
def export(
    output: Annotated[
        Path,
        typer.Option(
            "--output", "-o", metavar="PATH", help="A file, or a folder for Parquet or CSV."
        ),
    ],
    runs: Annotated[
        list[str] | None,
        typer.Argument(metavar="RUN", help="Only these runs and their areas. Default: all."),
    ] = None,
    format: Annotated[
        str | None,
        typer.Option(metavar="duckdb|parquet|csv|xlsx", help="Default: by the ending of PATH."),
    ] = None,
    tables: Annotated[
        list[str] | None,
        typer.Option("--table", metavar="NAME", help="Only this table or view. Can be repeated."),
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write summaries and observations as plain tables for BI tools.

    An earlier export at PATH is replaced in one step. Anything else there is left alone.

    \b
    Examples:
      cohortcast export --output dashboard.duckdb
      cohortcast export paper --output results --format parquet
      cohortcast export paper --output premiums.xlsx --table premium_rates
    """
    exported = Warehouse(db).export(runs, output=output, format=format, table=tables)
    storage.print_export(exported, output)


@app.command()
def dashboard(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The ZIP file to write.")
    ] = Path("superset.zip"),
    server_path: Annotated[
        str | None,
        typer.Option(metavar="PATH", help="Where Superset finds the file, if not where it is now."),
    ] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Write a dashboard to import into Superset 6.1. It reads the warehouse, or an export.

    \b
    Examples:
      cohortcast dashboard
      cohortcast dashboard --db export.duckdb --server-path /data/export.duckdb
    """
    path = Warehouse(db).dashboard(output, server_path=server_path)
    say(f"Wrote {output}. Import it on the page Dashboards of Superset 6.1. It will read {path}")


@app.command()
def runs(db: Db = DEFAULT_DB) -> None:
    """List the stored runs.

    \b
    Example:
      cohortcast runs --db germany.duckdb
    """
    storage.print_runs(Warehouse(db).list_runs())


@app.command()
def drop(
    names: Annotated[list[str], typer.Argument(metavar="RUN", help="As listed by `runs`.")],
    db: Db = DEFAULT_DB,
) -> None:
    """Remove stored runs.

    \b
    Example:
      cohortcast drop trial-1 trial-2
    """
    Warehouse(db).drop(names)
    say(f"Dropped {', '.join(names)}. `cohortcast compact` gives the space back to the disk.")


@app.command()
def rename(
    name: Annotated[str, typer.Argument(metavar="RUN", help="As listed by `runs`.")],
    new_name: Annotated[str, typer.Argument(metavar="NAME", help="Its new name.")],
    db: Db = DEFAULT_DB,
) -> None:
    """Give a stored run another name.

    \b
    Example:
      cohortcast rename DEU-default-2022 base
    """
    Warehouse(db).rename(name, new_name)
    say(f"Renamed {name} to {new_name}.")


@app.command()
def copy(
    name: Annotated[str, typer.Argument(metavar="RUN", help="As listed by `runs`.")],
    to: Annotated[Path, typer.Option(metavar="FILE", help="The other warehouse.")],
    run: Annotated[str | None, typer.Option(metavar="NAME", help="Its name there.")] = None,
    db: Db = DEFAULT_DB,
) -> None:
    """Copy a run into another warehouse, with all that is needed to repeat it.

    \b
    Example:
      cohortcast copy base --to published.duckdb --run outlook-2070
    """
    say(f"Copied {name} to {to}, as {Warehouse(db).copy(name, to, run=run).name}.")


@app.command()
def compact(db: Db = DEFAULT_DB) -> None:
    """Shrink the file after runs were dropped, keeping all that is in it.

    \b
    Example:
      cohortcast compact --db germany.duckdb
    """
    storage.print_compacted(db, *Warehouse(db).compact())


@app.command()
def lineage(
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The page to write.")
    ] = Path("lineage.html"),
    show: Annotated[bool, typer.Option("--open/--no-open", help="Show it in the browser.")] = True,
    db: Db = DEFAULT_DB,
) -> None:
    """Open dbt's documentation of every model: its SQL, columns, tests and lineage.

    It is one static page, so no server runs.

    \b
    Example:
      cohortcast lineage --no-open --output models.html
    """
    page = Warehouse(db).lineage(output)
    say(str(page))
    if show:
        typer.launch(page.as_uri())


@app.command()
def init_dbt(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="A new or empty folder.")],
    db: Db = DEFAULT_DB,
) -> None:
    """Start a dbt project of your own, whose sources are the warehouse's public views.

    `dbt build` in that folder adds your models to the warehouse, and `refresh` keeps them.

    \b
    Example:
      cohortcast init-dbt analysis
    """
    say(f"Wrote a dbt project to {Warehouse(db).init_dbt(folder)}. Run `dbt build` there.")


def main(args: list[str] | None = None) -> None:
    """Run the command in `args`, or else that of the process."""
    if args is None:
        process.take_over(
            simulates=bool(
                {"demo", "simulate", "repeat", "backtest", "value", "cohorts"} & {*sys.argv[1:2]}
            )
        )
    with process.reporting_errors():
        app(args, prog_name="cohortcast")
