import io
import logging
import zipfile

import pytest

from downloads.fake_destatis import genesis_status, genesis_table, serve_destatis
from downloads.loopback import PASSWORD, USERNAME, Answer, redirect


@pytest.fixture(autouse=True)
def _serve(server, monkeypatch):
    serve_destatis(server)
    monkeypatch.setenv("COHORTCAST_DESTATIS_USERNAME", USERNAME)
    monkeypatch.setenv("COHORTCAST_DESTATIS_PASSWORD", PASSWORD)


def test_tables_are_saved_and_credentials_are_not(download, server, folder, caplog):
    caplog.set_level(logging.DEBUG)

    outcome = download("destatis", "de")

    assert outcome.exit_code == 0
    assert (folder / "destatis_12613-0003.zip").read_bytes() == genesis_table("12613-0003")
    assert all(request.fields["startyear"] for request in server.requests)
    assert "12711-0006.zip is left out: Destatis refused (code 90" in outcome.stderr
    sidecars = [path.read_text() for path in folder.glob("*.json")]
    traces = "".join([outcome.stdout, outcome.stderr, caplog.text, *sidecars])
    assert "analyst" not in traces
    assert "55 word" not in traces


def test_a_token_stands_in_for_the_user(download, server, monkeypatch):
    serve_destatis(server, login=("0123abcd", ""))
    monkeypatch.delenv("COHORTCAST_DESTATIS_PASSWORD")
    monkeypatch.setenv("COHORTCAST_DESTATIS_TOKEN", "0123abcd")

    assert download("destatis", "DEU").exit_code == 0


def test_a_wrong_password_is_tried_once_and_not_shown(download, server, monkeypatch):
    monkeypatch.setenv("COHORTCAST_DESTATIS_PASSWORD", "misspelt")

    outcome = download("destatis", "DEU")

    assert outcome.exit_code == 1
    assert "Kein Zugang für *** mit ***" in outcome.stderr
    assert len(server.requests) == 1


def test_a_password_that_no_header_can_carry_is_refused_unseen(download, monkeypatch):
    monkeypatch.setenv("COHORTCAST_DESTATIS_PASSWORD", "pasted\n")

    message = download("destatis", "DEU").stderr

    assert "COHORTCAST_DESTATIS_PASSWORD holds a control character" in message
    assert "pasted" not in message


def test_a_large_table_is_ordered_as_a_job(download, server, folder):
    job = "12411-0006_001597503"
    created = genesis_status(99, f"Der Bearbeitungsauftrag wurde erstellt. Ergebnis: {job}")
    server.first("tablefile", genesis_status(98, "Die Tabelle ist zu groß."), created)
    server.first("catalogue/results", genesis_status(104, "Keine Objekte.", List=None))
    server.route("catalogue/results", genesis_status(0, "erfolgreich", List=[{"Code": job}]))
    server.route("data/resultfile", Answer(genesis_table("12411-0006")))

    download("destatis", "DEU")

    assert (folder / "destatis_12411.zip").read_bytes() == genesis_table("12411-0006")
    assert [request.fields["job"] for request in server.requests[:2]] == ["false", "true"]
    assert [request.fields["selection"] for request in server.received("results")] == [job, job]
    assert server.received("resultfile")[0].fields["name"] == job


def test_a_population_without_sex_is_replaced_by_the_other_table(download, server, folder):
    server.first("tablefile", Answer(genesis_table("12411-0006", by_sex=False)))

    outcome = download("destatis", "DEU")

    assert "12411-0006 is not used: it came without a breakdown by sex" in outcome.stderr
    assert (folder / "destatis_12411.zip").read_bytes() == genesis_table("12411-0007")


@pytest.mark.parametrize("body", ["<html>Wartung</html>", "[1]", '{"Status": "aus"}'])
def test_an_unknown_reply_is_no_table(download, server, folder, body):
    server.route("tablefile", Answer(body))

    assert download("destatis", "DEU").exit_code == 1
    assert list(folder.iterdir()) == []


@pytest.mark.parametrize("status", [301, 302, 303, 307, 308])
def test_credentials_do_not_follow_a_redirect_to_another_host(download, server, servers, status):
    other = servers()
    server.route("tablefile", redirect(f"{other.url}/tablefile", status))

    outcome = download("destatis", "DEU")

    assert outcome.exit_code == 1
    assert "COHORTCAST_DESTATIS_URL" in outcome.stderr
    assert other.requests == []


def test_credentials_follow_a_redirect_within_the_host(download, server):
    server.first("tablefile", redirect("/destatis/data/tablefile", 307))

    assert download("destatis", "DEU").exit_code == 0


def test_the_population_is_asked_for_with_the_keys_of_both_sexes(download, server):
    download("destatis", "DEU")

    fields = server.requests[0].fields
    assert (fields["classifyingvariable1"], fields["classifyingkey1"]) == ("GES", "GESM,GESW")


def test_with_a_token_a_large_table_comes_in_parts(download, server, folder, monkeypatch):
    years = (1990, 2005, 2022, 2023)
    serve_destatis(server, login=("0123abcd", ""), years=years, most_years=2)
    monkeypatch.delenv("COHORTCAST_DESTATIS_PASSWORD")
    monkeypatch.setenv("COHORTCAST_DESTATIS_TOKEN", "0123abcd")

    outcome = download("destatis", "DEU")

    def content(archive):
        return zipfile.ZipFile(io.BytesIO(archive)).read("12613-0003_de_flat.csv")

    assert outcome.exit_code == 0
    saved = (folder / "destatis_12613-0003.zip").read_bytes()
    assert content(saved) == content(genesis_table("12613-0003", years=years))
    assert {request.fields["job"] for request in server.requests} == {"false"}
    assert server.requests[-1].fields["name"] == "12211-0001"
