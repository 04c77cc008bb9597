"""An analyst's own project, built with the real dbt."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

import cohortcast


@pytest.fixture
def house(demo_warehouse, tmp_path):
    return cohortcast.Warehouse(shutil.copy(demo_warehouse, tmp_path / "my forecasts.duckdb"))


def dbt_build(folder):
    command = [Path(sys.executable).with_name("dbt"), "build"]
    return subprocess.run(command, cwd=folder, capture_output=True, text=True)


@pytest.mark.long
def test_a_plain_dbt_build_adds_models_that_survive_a_refresh(house, cli, tmp_path, old_duckdb):
    folder = tmp_path / "analysis"
    assert cli("init-dbt", folder, "--db", house.path).exit_code == 0
    (folder / "models/my_areas.sql").write_text(
        "{{ config(materialized='table') }} select geo from {{ source('cohortcast', 'areas') }}"
    )
    built = dbt_build(folder)
    assert built.returncode == 0, built.stdout
    areas = house.query("from my_areas")

    rows = [f"NEW,2020,population,{sex},{age},10" for sex in "fm" for age in range(100)]
    (tmp_path / "new.csv").write_text("\n".join(["geo,year,measure,sex,age,value", *rows]))
    assert house.refresh(tmp_path / "new.csv").was_built
    assert house.query("from my_areas").equals(areas)
    moved = house.path.rename(tmp_path / "moved.duckdb")
    assert old_duckdb(moved, "select population from population_by_year where geo = 'NEW'") == [
        (2000,)
    ]


def test_the_sources_are_our_relations_and_not_the_analysts(house, tmp_path):
    house.query("create table mine as select 1 as n", write=True)
    folder = house.init_dbt(tmp_path / "analysis")
    [source] = yaml.safe_load((folder / "models/sources.yml").read_bytes())["sources"]
    names = {table["name"] for table in source["tables"]}
    assert {"premium_rates", "population", "pension_policies"} <= names
    assert "mine" not in names


@pytest.mark.long
def test_a_model_cannot_replace_the_analysts_policies(house, tmp_path):
    folder = house.init_dbt(tmp_path / "analysis")
    (folder / "models/Pension_Policies.sql").write_text("select 1 as n")
    assert "belongs to cohortcast" in dbt_build(folder).stdout
    assert "rule" in house.query("from pension_policies").columns


def test_a_folder_with_files_is_left_alone(house, tmp_path):
    with pytest.raises(cohortcast.UserError, match="not an empty folder"):
        house.init_dbt(tmp_path)
    assert list(tmp_path.iterdir()) == [house.path]
