"""The country that the UN corrected after it had published the main files."""

import json

import pytest

from downloads.fake_wpp import UPDATED, serve_wpp, update_archive, updated_table
from downloads.loopback import Answer
from readers.loading import RawWarehouse

DEATHS = "WPP2024_DeathsBySingleAgeSex_Medium_Update.csv"


@pytest.fixture(autouse=True)
def _serve(server):
    serve_wpp(server)


def test_togo_comes_from_the_update_alone(download, server, folder):
    outcome = download("wpp", "Togo")

    assert outcome.exit_code == 0
    assert "The UN corrected Togo (TGO) on 19 January 2026" in outcome.stderr
    assert [request.path for request in server.requests] == ["/WPP2024_CSV_files_update.zip"]
    assert (folder / DEATHS).read_bytes() == updated_table("DeathsBySingleAgeSex")


def test_other_countries_come_from_the_main_files(download, folder):
    download("wpp", "KEN", "TGO")

    def areas(pattern):
        return [json.loads(path.read_text())["areas"] for path in folder.glob(pattern)]

    assert areas("*.gz.source.json") == 4 * [["KEN"]]
    assert areas("*_Update.csv.source.json") == 4 * [["TGO"]]


@pytest.mark.parametrize(
    ("answer", "reason"),
    [(Answer(status=404), "HTTP status 404"), (update_archive(UPDATED[:-1]), "does not hold it")],
)
def test_superseded_figures_do_not_stand_in_for_the_update(
    download, server, folder, answer, reason
):
    server.route("update.zip", answer)

    outcome = download("wpp", "TGO", "KEN")

    assert outcome.exit_code == 1
    assert reason in outcome.stderr
    assert [json.loads(path.read_text())["areas"] for path in folder.glob("*.gz.*")] == 4 * [
        ["KEN"]
    ]


def test_the_update_is_a_later_vintage_than_the_main_files(download, folder):
    download("wpp", "KEN", "TGO")

    (raw := RawWarehouse(folder)).load_paths(folder)

    sql = "select distinct area, vintage::date::text from raw.wpp join raw.files using (file_id)"
    assert sorted(raw.rows(sql)) == [("KEN", "2024-07-01"), ("TGO", "2026-01-19")]
