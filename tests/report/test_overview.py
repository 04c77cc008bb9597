"""Many runs as one table."""

import html
import json
import re
import shutil

import numpy as np
import pytest

from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.file import reading, writing
from cohortcast.warehouse.report import write_report
from report.pages import MANY_TFRS, RUN, Page


def test_each_run_has_a_row_with_the_quantiles_of_its_trajectories(overview, many_runs, jump_off):
    page = Page(overview)
    keys = [json.loads(html.unescape(row)) for row in re.findall('data-keys="(.*?)"', page.markup)]
    assert [row[5] for row in keys] == pytest.approx(MANY_TFRS)
    with reading(many_runs) as connection:
        sql = "select population from indicator_trajectories where run = ? and year = ?"
        start, end = (
            np.ravel(connection.execute(sql, [f"{RUN}-2", year]).fetchall())
            for year in (jump_off, jump_off + 3)
        )
    assert keys[1][1:4] == pytest.approx([start[0], np.median(end), np.median(end / start - 1)])
    assert "{:.1f} to {:.1f}".format(*np.quantile(end / 1e6, [0.1, 0.9])) in page.text


def test_it_says_what_the_runs_share_and_which_failed_a_check(overview):
    text = Page(overview).text
    assert "Model of all runs: textbook." in text and "total fertility rate of 1.25" in text
    assert f"({RUN}-7): This is one random path" in text and "--central" not in text
    assert "DEMO is synthetic" in text


def test_the_page_is_small_and_its_names_are_text(overview):
    page = Page(overview)
    assert len(page.source) < 15_000 + 1_500 * len(MANY_TFRS)
    assert page.source.count("<script") == page.source.count("</script") == 3


def test_a_table_of_assumptions_is_declared(many_runs, tmp_path):
    db = shutil.copy(many_runs, tmp_path / "copy.duckdb")
    with writing(db) as connection:
        connection.execute("update sim.runs set assumption_table = 'low.csv' where run like '%-1'")
    write_report(db, ["*"], tmp_path / "page.html")
    assert "rate of 1.5; the values in low.csv" in Page(tmp_path / "page.html").text


def test_a_pattern_that_matches_no_run_is_refused(many_runs, tmp_path):
    with pytest.raises(UserError, match=r"There is no run 'world-\*'"):
        write_report(many_runs, ["world-*"], tmp_path / "page.html")
