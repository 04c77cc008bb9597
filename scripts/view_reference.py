"""Writes docs/reference/views.md from the dbt descriptions of a freshly built warehouse."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from cohortcast.sim.demo import write_demo_files
from cohortcast.warehouse.build.dbt import PROJECT
from cohortcast.warehouse.file import reading
from cohortcast.warehouse.outputs.export.tables import Relation, public_relations
from cohortcast.warehouse.refresh import refresh

PAGE = Path(__file__).parents[1] / "docs/reference/views.md"
COMMAND = ".venv/bin/python scripts/view_reference.py"

# By the folder of the dbt model. The analyst's own tables are no models.
SECTIONS = {
    "observed": "Observations",
    "forecast": "Forecasts",
    "pension": "Pensions",
    "regions": "Regions",
    "actuarial": "Cohorts and valuations",
    "questions": "Forecasts",
    "backtest": "Backtests",
    None: "Tables that you edit",
}
INTERVAL_BOUNDS = [f"{end}_{level}" for level in (75, 80, 90, 95) for end in ("lower", "upper")]

INTRODUCTION = f"""\
# Tables and views

Everything in schema `main`. The same descriptions are stored in the file as comments.
This page is generated from the dbt project by `{COMMAND}`.

Stocks are on 1 January of `year`; flows and rates are during it. Rates and ratios are fractions.
*Intervals* stands for `lower_75`, `upper_75` and the like pairs for 80, 90 and 95: the bounds of
the central interval that holds so many percent of the trajectories, in the unit of `median`.
"""


def render(db: Path) -> str:
    with reading(db) as connection:
        relations = public_relations(connection)
    models = PROJECT / "models"
    folders = {path.stem: path.relative_to(models).parts[0] for path in models.rglob("*.sql")}
    sections: dict[str, list[Relation]] = {title: [] for title in SECTIONS.values()}
    for relation in relations:
        sections[SECTIONS[folders.get(relation.name)]].append(relation)

    lines = [INTRODUCTION]
    for title, members in sections.items():
        links = ", ".join(f"[{relation.name}](#{relation.name})" for relation in members)
        lines.append(f"- **{title}:** {links}")
    for title, members in sections.items():
        lines += ["", f"## {title}"]
        for relation in members:
            lines += _entry(relation)
    return "\n".join(lines) + "\n"


def _entry(relation: Relation) -> Iterator[str]:
    yield from ("", f"### {relation.name}", "", _one_line(relation.description), "")
    yield from ("| Column | Type | Meaning |", "|---|---|---|")
    has_intervals = all(map(relation.has, INTERVAL_BOUNDS))
    for column in relation.columns:
        if not (has_intervals and column.name in INTERVAL_BOUNDS):
            yield f"| `{column.name}` | {column.type.lower()} | {_one_line(column.description)} |"
        elif column.name == INTERVAL_BOUNDS[0]:
            yield f"| *Intervals* | {column.type.lower()} | |"


def _one_line(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        refresh(db := Path(scratch) / "demo.duckdb", write_demo_files(Path(scratch) / "files"))
        PAGE.write_text(render(db), encoding="utf-8")
