"""The order of the report, and how several runs stand side by side in it."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain, groupby

from cohortcast.warehouse.report.blocks import Block, Figure, Panel, Section
from cohortcast.warehouse.report.charts.lines import as_one_path, spanning
from cohortcast.warehouse.report.run import Run
from cohortcast.warehouse.report.sections import (
    ages,
    answer,
    backtest,
    checks,
    comparison,
    indicators,
    liabilities,
    likelihood,
    longevity,
    model,
    pensions,
    provenance,
    pyramid,
    regions,
    uncertainty,
)
from cohortcast.warehouse.report.shapes import Shapes

Builder = Callable[[Run], Iterable[Block]]

# Built last, so that the others are made while the pensions are computed.
WAIT_FOR_PENSIONS = ("Uncertainty", "Pensions", "Summary")

INTRODUCTIONS = {
    "Summary": "",
    "Population": "Each fan sums up all trajectories. Half of them lie above the median; 80% lie "
    "within the dark band and 95% within the light one, in each year taken by itself. A dotted "
    "line marks the jump-off, where the forecast starts. What was observed later is drawn too.",
    "Ageing": "",
    "Regions": "The regions add up to the country in every trajectory. Their medians and bounds "
    "do not, as they are not all high or low at once.",
    "Rates by age": "What the forecast is made of. The bands hold for each age taken by itself.",
    "Cohorts": "People born in the same year, followed through the rates that they meet.",
    "Liabilities": "The value of a fund's pensions, and what each risk adds to it.",
    "Pensions": "A pay-as-you-go scheme under each policy. These are consequences of the "
    "demography under fixed rules, and no forecast of future law.",
    "Economy": "",
    "Official projections": "Published projections over this forecast. They rest on their own "
    "assumptions and starting populations, and a variant is not an interval.",
    "Uncertainty": "The intervals hold the uncertainty that the model knows of. They leave out "
    "that the model itself may be wrong.",
    "Track record": "A backtest fits the model to the data up to a past year, and compares its "
    "forecast with what happened.",
    "Model": "Each rate is a level by age plus loadings times indices, and the indices are what "
    "is forecast.",
    "Sources": "",
}


def outline(runs: Sequence[Run], own_credit: str, shapes: Shapes | None = None) -> list[Section]:
    """The sections that have something to show."""
    builders: dict[str, Sequence[Builder]] = {
        "Summary": [
            _of_people(answer.answer, longevity.answer),
            _of_people(answer.key_figures, longevity.key_figures),
            answer.notes,
        ],
        "Population": [_of_people(indicators.population if len(runs) == 1 else _with_the_total)],
        "Ageing": [_of_people(lambda run: chain(pyramid.pyramid(run), indicators.ageing(run)))],
        "Regions": [partial(regions.regions, shapes=shapes)],
        "Rates by age": [_of_people(_all_rates, ages.mortality)],
        "Cohorts": [longevity.cohorts],
        "Liabilities": [liabilities.liabilities],
        "Pensions": [_of_people(pensions.pensions)],
        "Economy": [indicators.economy],
        "Official projections": [_of_people(indicators.official_projections)],
        "Uncertainty": [_of_people(uncertainty.uncertainty)],
        "Track record": [_of_people(backtest.backtest, likelihood.track_record)],
        "Model": [likelihood.fit, model.indices, model.fit],
        "Sources": [provenance.record, partial(provenance.data, own_credit=own_credit)],
    }
    credits = [provenance.credit_line(run, own_credit) for run in runs]
    first = [title for title in builders if title not in WAIT_FOR_PENSIONS]
    rows = {
        title: [row for build in builders[title] for row in _rows(build, runs, credits) if row]
        for title in (*first, *WAIT_FOR_PENSIONS)
    }
    # The page opens with a chart, unless a warning has to come first.
    if len(runs) > 1 and all(run.has_people for run in runs):
        charts = [_compared(runs, credits)]
    else:
        charts = _rows(_of_people(indicators.opening, longevity.opening), runs, credits)
    rows["Summary"][:0] = filter(None, [*_rows(checks.failed, runs, credits), *charts])
    return [
        Section(title.lower().replace(" ", "-"), title, INTRODUCTIONS[title], rows[title])
        for title in builders
        if rows[title]
    ]


def _of_people(build: Builder, of_mortality_alone: Builder = lambda _: ()) -> Builder:
    return lambda run: (build if run.has_people else of_mortality_alone)(run)


def _all_rates(run: Run) -> Iterator[Block]:
    return chain(ages.mortality(run), ages.fertility(run), ages.migration(run))


def _with_the_total(run: Run) -> Iterator[Block]:
    return chain(indicators.opening(run), indicators.population(run))


def _compared(runs: Sequence[Run], credits: Sequence[str]) -> list[Panel]:
    areas, credit = ", ".join(dict.fromkeys(run.area for run in runs)), dict.fromkeys(credits)
    return [Panel(block, areas, "\n".join(credit)) for block in comparison.comparison(runs)]


def _rows(build: Builder, runs: Sequence[Run], credits: Sequence[str]) -> list[list[Panel]]:
    """One run fills one grid. Of several, the figures of one title make a row."""
    if len(runs) == 1:
        return [[Panel(block, runs[0].area, credits[0]) for block in _blocks(build, runs[0])]]
    alike: dict[tuple[str, int], list[Panel]] = defaultdict(list)
    for run, credit in zip(runs, credits, strict=True):
        seen: Counter[str] = Counter()
        for block in _blocks(build, run):
            seen[block.title] += 1
            panel = Panel(block, f"{run.name}: {run.area}", credit)
            alike[block.title, seen[block.title]].append(panel)
    rows: list[list[Panel]] = []
    for is_alone, groups in groupby(alike.values(), key=lambda panels: len(panels) == 1):
        if is_alone:  # what only one run has needs no row to itself
            rows.append([panel for (panel,) in groups])
        else:
            rows += [row for panels in groups for row in _side_by_side(panels)]
    return rows


def _blocks(build: Builder, run: Run) -> Iterator[Block]:
    for block in build(run):
        yield as_one_path(block) if isinstance(block, Figure) and run.trajectories == 1 else block


def _side_by_side(panels: Sequence[Panel]) -> list[list[Panel]]:
    figures = [panel.block for panel in panels if isinstance(panel.block, Figure)]
    if not figures:
        return [[panel] for panel in panels]
    return [[replace(panel, block=_aligned(panel.block, figures)) for panel in panels]]


def _aligned(block: Block, neighbours: Sequence[Figure]) -> Block:
    """Narrow, and with axes that span those of the neighbours on the same scale."""
    if isinstance(block, Figure) and block.scale is not None:
        peers = [one.params for one in neighbours if one.scale == block.scale]
        block = replace(block, params=block.params | spanning(peers))
    return replace(block, is_wide=False)
