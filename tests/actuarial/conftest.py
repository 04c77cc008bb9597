import shutil

import pytest

import cohortcast
from actuarial.tables import MEMBERS, older_men


@pytest.fixture(scope="session")
def stored(built_once, demo_warehouse):
    """DEMO, and OLD, which has only men of 55 to 89. Copy it before writing to it."""

    def build(path):
        house = cohortcast.Warehouse(shutil.copy(demo_warehouse, path))
        house.refresh(older_men())
        house.simulate("OLD", run="old", only="mortality", model="m7", trajectories=250, horizon=8)
        house.simulate("DEMO", run="central", model="apc", central=True, horizon=111)
        house.simulate("DEMO", run="short", trajectories=300, horizon=45, summaries_only=True)
        house.value("short", MEMBERS, name="<b>fund</b>", rate=0.02, factor=0.9)

    return built_once("actuarial_warehouse", build)


@pytest.fixture(scope="session")
def shared(stored):
    return cohortcast.Warehouse(stored)


@pytest.fixture
def house(stored, tmp_path):
    return cohortcast.Warehouse(shutil.copy(stored, tmp_path))
