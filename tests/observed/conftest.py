from collections.abc import Iterator
from pathlib import Path

import pytest

from cohortcast.warehouse.file import writing
from cohortcast.warehouse.refresh import refresh
from observed.cases import write_cases
from observed.marts import Marts, open_marts

CHOICES = """
    insert into source_order values ('hmd', 0, 'BEL', 'population'), ('hmd', 0, 'at', null);
    insert into population_breaks (geo, year, source, description) values
        ('CENSUS', 2003, null, 'Counted anew.'),
        ('Norway', 2003, null, 'Not a code.'),
        ('NOR', 2003, 'HMD', 'Not a source.');
"""


@pytest.fixture(scope="module")
def cases(built_once, new_warehouse) -> Iterator[Marts]:
    """Every made-up case, in one build."""

    def build(path: Path) -> None:
        (folder := path.parent / "files").mkdir()
        write_cases(folder)
        with writing(new_warehouse(path)) as connection:
            connection.execute(CHOICES)
        refresh(path, sorted(folder.iterdir()))

    with open_marts(built_once("observed_cases", build)) as marts:
        yield marts
