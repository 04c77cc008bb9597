"""Seeded forecasts whose figures are on file, so that no change moves them unnoticed.

They are no check of correctness. After changing a model on purpose, write its figures anew:

    python tests/baselines/seeded.py DEMO_WAREHOUSE REAL_WAREHOUSE [MODEL ...]
"""

import json
import shutil
import sys
import tempfile
from pathlib import Path

import duckdb

from cohortcast.sim.service import Request, simulate
from cohortcast.sim.spec.files import bundled_models, load_spec

FIGURES = Path(__file__).with_name("figures")
INDICATORS = ("population", "births", "deaths", "net_migrants", "tfr", "e0_female", "e65_male")
TRAJECTORIES, HORIZON = (1, 20), 20


def area_of(model: str) -> str:
    """DEMO, unless the spec is for a real country only."""
    return (load_spec(model).areas or ["DEMO"])[0]


def figures(db: Path, model: str) -> dict[str, list[float]]:
    """Two trajectories in their first and last year with flows."""
    request = Request(
        [area_of(model)], model, horizon=HORIZON, trajectories=max(TRAJECTORIES), seed=7
    )
    [run] = simulate(db, request)
    with duckdb.connect(db, read_only=True) as connection:
        rows = connection.execute(
            f"""
            select {", ".join(INDICATORS)} from sim.indicators join sim.runs using (run)
            where run = ? and trajectory in ? and year - jump_off in ?
            order by trajectory, year
            """,
            [run, list(TRAJECTORIES), [0, HORIZON - 1]],
        ).fetchall()
    columns = zip(INDICATORS, zip(*rows, strict=True), strict=True)
    return {name: [float(f"{value:.7g}") for value in values] for name, values in columns}


if __name__ == "__main__":
    demo, real, *models = sys.argv[1:]
    FIGURES.mkdir(exist_ok=True)
    for model in models or bundled_models():
        with tempfile.TemporaryDirectory() as folder:
            db = Path(shutil.copy(demo if area_of(model) == "DEMO" else real, folder))
            lines = [f'  "{name}": {json.dumps(own)}' for name, own in figures(db, model).items()]
        (FIGURES / f"{model}.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")
