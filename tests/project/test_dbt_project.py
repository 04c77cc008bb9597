"""The real dbt project as a whole."""

import shutil

import pytest
import yaml

from cohortcast.warehouse.build import builds, dbt
from cohortcast.warehouse.file import reading, writing
from cohortcast.warehouse.file.draft import DRAFT_NAME


@pytest.fixture
def db(demo_warehouse, tmp_path):
    return shutil.copy(demo_warehouse, tmp_path / DRAFT_NAME)


def test_all_unit_tests_pass(db):
    files = (dbt.PROJECT / "models").rglob("*.yml")
    declared = sum(len(yaml.safe_load(file.read_bytes()).get("unit_tests", [])) for file in files)
    outcome = dbt.run(["test", "--select", "test_type:unit"], db)
    assert not outcome["problems"], "\n".join(problem["text"] for problem in outcome["problems"])
    assert outcome["nodes_run"] == declared > 0


@pytest.mark.parametrize(
    ("change", "outdated"),
    [
        ("update source_order set rank = 0 where source = 'wpp'", {"inputs"}),
        ("create or replace view premium_rates as select 1", {"outputs"}),
        ("drop macro table run_difference", {"outputs"}),
        ("insert into pension_policies (policy, rule) values ('x', 'constant_benefit')", set()),
    ],
)
def test_which_edits_call_for_a_new_build(db, change, outdated):
    with writing(db) as connection:
        connection.execute(change)
    with reading(db) as connection:
        assert builds.outdated_parts(connection) == outdated


@pytest.mark.long
def test_lineage_is_one_page_without_telemetry(db, cli, tmp_path):
    page = tmp_path / "models.html"
    assert cli("lineage", "--no-open", "--output", page, "--db", db).stdout == f"{page}\n"
    text = page.read_text(encoding="utf-8")
    assert '"model.cohortcast.premium_rates"' in text
    assert '"send_anonymous_usage_stats": false' in text
    assert '"type": "DOUBLE"' in text
