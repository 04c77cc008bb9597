"""Store a small file of the current format beside this script. Run by `make format-sample`."""

import gzip
import tempfile
from pathlib import Path

from cohortcast.warehouse.file import format, writing

CONTENTS = """
    insert into sim.cells (run, trajectory, year, sex, age_0) values ('kept', 1, 2020, 'male', 7.5);
    insert into pension_policies (policy, rule) values ('mine', 'constant_benefit');
    create table my_table as select 42 as answer;
    create view my_view as select policy, answer from pension_policies, my_table;
"""

with tempfile.TemporaryDirectory() as folder:
    db = Path(folder, "sample.duckdb")
    with writing(db, create=True) as connection:
        connection.execute(CONTENTS)
    sample = Path(__file__).with_name(f"format-{format.current_version()}.duckdb.gz")
    sample.write_bytes(gzip.compress(db.read_bytes(), mtime=0))
    print(sample)
