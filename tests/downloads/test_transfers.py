"""What holds for every source, shown on the simplest: saving, retries, redirects and limits."""

import gzip
import hashlib
import json
from datetime import UTC, datetime, timedelta
from email.utils import format_datetime

import pytest

from cohortcast.warehouse.downloads import client, reply
from cohortcast.warehouse.downloads.settings import Service
from cohortcast.warehouse.errors import UserError
from downloads.fake_wpp import serve_wpp, wpp_table
from downloads.loopback import Answer, redirect

FIRST = "WPP2024_Demographic_Indicators_Medium.csv.gz"


@pytest.fixture(autouse=True)
def _serve(server):
    serve_wpp(server)


def sidecar(folder):
    return json.loads((folder / f"{FIRST}.source.json").read_text())


def test_a_file_is_saved_unchanged_with_its_origin(download, server, folder):
    outcome = download("wpp", "Kenya", "ke")

    assert outcome.exit_code == 0
    assert f"cohortcast refresh {folder}" in outcome.stdout
    assert (folder / FIRST).read_bytes() == wpp_table(FIRST)
    assert len(list(folder.iterdir())) == 8
    record = sidecar(folder)
    age = datetime.now(UTC) - datetime.fromisoformat(record.pop("retrieved_at"))
    assert timedelta(0) <= age < timedelta(minutes=10)
    assert record == {
        "url": f"{server.url}/wpp/{FIRST}",
        "sha256": hashlib.sha256(wpp_table(FIRST)).hexdigest(),
        "licence": "United Nations, World Population Prospects 2024, CC BY 3.0 IGO",
        "areas": ["KEN"],
    }


def test_a_later_download_adds_its_countries_and_keeps_intact_large_files(download, server, folder):
    download("wpp", "PER")
    (damaged := folder / "WPP2024_Fertility_by_Age1.csv.gz").write_bytes(b"")
    server.requests.clear()

    outcome = download("wpp", "KEN")

    assert outcome.stdout.count("Unchanged") == 3
    assert [request.path for request in server.requests] == [
        f"/wpp/{FIRST}",
        f"/wpp/{damaged.name}",
    ]
    assert [json.loads(path.read_text())["areas"] for path in folder.glob("*.json")] == 4 * [
        ["KEN", "PER"]
    ]


def test_a_country_that_the_un_lacks_is_noticed_before_the_large_files(download, server):
    outcome = download("wpp", "KEN", "FRA")

    assert "do not hold France (FRA)" in outcome.stderr
    assert len(server.requests) == 1


@pytest.mark.parametrize(
    "mishap",
    [
        Answer(status=503),
        Answer(delay=1.5),
        Answer(b"\x1f\x8b", headers={"Content-Length": "1000"}),
        Answer(gzip.compress(b"ISO3_code\n" * 100)[:-9]),
    ],
    ids=["overload", "time-out", "dropped connection", "cut-off archive"],
)
def test_a_passing_failure_is_retried(download, server, folder, pauses, mishap):
    server.first(FIRST, mishap)

    outcome = download("wpp", "KEN", "--timeout", 1 if mishap.delay else 60)

    assert (folder / FIRST).read_bytes() == wpp_table(FIRST)
    assert pauses[0] == 1
    assert "Trying again in 1 s" in outcome.stderr


def test_retries_back_off_and_end_with_the_old_file_in_place(download, server, folder, pauses):
    download("wpp", "KEN")
    before = {path: path.read_bytes() for path in folder.iterdir()}
    server.route(FIRST, Answer(wpp_table(FIRST)[:-20]))

    outcome = download("wpp", "KEN")

    assert outcome.exit_code == 1
    assert pauses == [1, 2, 4, 8]
    assert "failed 5 times: the file arrived cut off" in outcome.stderr
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_the_pause_that_a_server_asks_for_is_kept(download, server, pauses):
    soon = format_datetime(datetime.now(UTC) + timedelta(seconds=200), usegmt=True)
    server.first(
        FIRST, *(Answer(status=429, headers={"Retry-After": w}) for w in ("30", soon, "?"))
    )

    assert download("wpp", "KEN").exit_code == 0
    assert pauses == [30, pytest.approx(200, abs=30), 4]


def test_a_long_pause_is_left_to_the_user(download, server, pauses):
    server.first(FIRST, Answer(status=429, headers={"Retry-After": "3600"}))

    assert "Try again in 60 minutes" in download("wpp", "KEN").stderr
    assert pauses == []


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (Answer("\n<!DOCTYPE html><p>ISO3_code is under maintenance"), "a web page"),
        (Answer(""), "an empty reply"),
        (Answer('{"error": true}'), "something else"),
        (Answer("ISO3_code", 404), "HTTP status 404"),
        (redirect(f"/wpp/{FIRST}"), "redirected 10 times"),
        (redirect("ftp://127.0.0.1/table.csv"), "an invalid or unencrypted address"),
        (Answer(headers={"Content-Length": str(10**10)}, body="x"), "larger than 2 GB"),
    ],
)
def test_what_is_not_data_is_never_saved(download, server, folder, answer, reason):
    server.route(FIRST, answer)

    outcome = download("wpp", "KEN")

    assert outcome.exit_code == 1
    assert reason in outcome.stderr
    assert list(folder.iterdir()) == []


@pytest.mark.parametrize(
    ("module", "limit"), [(client, "MAX_BYTES"), (reply, "MAX_UNPACKED_BYTES")]
)
def test_size_is_limited(download, folder, monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 100)

    assert "1e-07 GB" in download("wpp", "KEN").stderr
    assert list(folder.iterdir()) == []


def test_gzip_announced_as_an_encoding_keeps_all_its_members(download, server, folder):
    server.first(FIRST, Answer(wpp_table(FIRST), headers={"Content-Encoding": "gzip"}))

    download("wpp", "KEN")

    assert (folder / FIRST).read_bytes() == wpp_table(FIRST)


def test_a_public_file_may_come_from_a_mirror(download, server, servers, folder):
    serve_wpp(mirror := servers())
    server.route(FIRST, redirect(f"{mirror.url}/wpp/{FIRST}"))

    download("wpp", "KEN")

    assert len(mirror.requests) == 1
    assert sidecar(folder)["url"] == f"{server.url}/wpp/{FIRST}"


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (("ine", "ESP"), "Choose from: destatis, eurostat, hmd, wpp"),
        (("wpp", "Germani"), "Did you mean Germany (DEU)?"),
        (("eurostat", "NLD", "DEU-E"), "Eurostat has no code for"),
        (("eurostat", "NLD", "--also", "towns"), "Choose from: citizenship, regions"),
        (("wpp", "KEN", "--also", "regions"), "wpp does not offer --also regions"),
        (("destatis", "NLD"), "covers only DEU"),
        (("destatis", "DEU"), "COHORTCAST_DESTATIS_TOKEN"),
        (("hmd", "DEU"), "COHORTCAST_HMD_PASSWORD"),
    ],
)
def test_a_mistake_is_named_before_any_request(download, server, folder, args, message):
    outcome = download(*args)

    assert outcome.exit_code == 1
    assert message in outcome.stderr
    assert server.requests == []
    assert not folder.exists()


def test_a_file_in_place_of_the_folder_is_left_alone(download, folder):
    folder.write_text("mine")

    assert "another folder with --to" in download("wpp", "KEN").stderr
    assert folder.read_text() == "mine"


@pytest.mark.parametrize(
    ("url", "message"),
    [
        ("service.invalid", "must be an address"),
        ("https://service.invalid:99999", "must be an address"),
        ("https://me:secret@service.invalid", "no password"),
        ("http://service.invalid", "unencrypted"),
    ],
)
def test_an_unfit_base_url_is_refused(monkeypatch, url, message):
    monkeypatch.setenv("COHORTCAST_X_URL", url)

    with pytest.raises(UserError, match=message) as refusal:
        Service("x", "https://x.invalid/", "", has_login=True).base_url()
    assert "secret" not in str(refusal.value)
