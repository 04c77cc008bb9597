import gzip
import json
import re

import pytest

from downloads.fake_eurostat import eurostat_table, fault, lines, serve_eurostat, soap, structure
from downloads.loopback import Answer
from readers.loading import RawWarehouse

QUEUED = Answer(
    soap(
        "<n:syncResponse><processingTime>3</processingTime>"
        "<queued><id>ab-12</id><status>SUBMITTED</status></queued></n:syncResponse>"
    )
)


def state(name):
    status = f"<n:status><n:key>ab-12</n:key><n:status>{name}</n:status></n:status>"
    return Answer(soap(f"<n:asyncResponse>{status}</n:asyncResponse>"))


@pytest.fixture(autouse=True)
def _serve(server):
    serve_eurostat(server)


def test_each_country_is_asked_for_by_eurostats_own_code(download, folder):
    outcome = download("eurostat", "Germany", "NLD", "gr")

    assert outcome.exit_code == 0
    for code in ("DE", "DE_TOT", "NL", "EL"):
        for dataset in ("demo_pjan", "demo_magec", "demo_frate"):
            saved = folder / f"eurostat_{dataset}_{code}.csv.gz"
            assert saved.read_bytes() == eurostat_table(dataset, code)
    assert "lfsa_ergan_NL.csv.gz is left out: Eurostat has no such data" in outcome.stderr


def test_the_key_follows_the_order_that_the_service_states(download, server):
    server.route("ESTAT/DEMO_PJAN", structure(["FREQ", "GEO", "UNIT", "AGE", "SEX"]))

    download("eurostat", "NLD")

    assert server.received("data/demo_pjan")[0].path.endswith("/demo_pjan/.NL...")


def test_a_queued_request_is_collected(download, server, folder, pauses):
    server.first("data/demo_pjan", QUEUED)
    server.first("1.0/async/status/ab-12$", *map(state, ["SUBMITTED", "PROCESSING", "AVAILABLE"]))
    server.route("1.0/async/data/ab-12$", Answer(eurostat_table("demo_pjan", "NL")))

    download("eurostat", "NLD")

    saved = folder / "eurostat_demo_pjan_NL.csv.gz"
    assert saved.read_bytes() == eurostat_table("demo_pjan", "NL")
    assert pauses == [5, 5, 5]
    record = json.loads((folder / f"{saved.name}.source.json").read_text())
    assert record["url"].endswith("/data/demo_pjan/....NL?format=SDMX-CSV&compressed=true")


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (state("EXPIRED"), "ended as EXPIRED"),
        (state("PROCESSING"), "still queued after 1 minutes"),
        (Answer("<html>Down"), "a web page"),
    ],
)
def test_a_queue_that_does_not_deliver_is_given_up(download, server, monkeypatch, answer, reason):
    monkeypatch.setattr("cohortcast.warehouse.downloads.client.QUEUE_SECONDS", 60)
    server.first("data/demo_pjan", QUEUED)
    server.route("async/status", answer)

    assert reason in download("eurostat", "NLD").stderr


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (fault(140, "Bad key"), "fault 140: Bad key"),
        (fault(413, "EXTRACTION_TOO_BIG", 413), "EXTRACTION_TOO_BIG"),
        (Answer(gzip.compress(fault(150, "Unknown code").body.encode())), "Unknown code"),
        (Answer(gzip.compress(b"DATAFLOW,geo,TIME_PERIOD,OBS_VALUE\r\n")), "no such data"),
    ],
)
def test_an_error_in_the_body_is_no_table(download, server, folder, answer, reason):
    server.route("data/demo_pjan", answer)

    outcome = download("eurostat", "NLD")

    assert outcome.exit_code == 1
    assert reason in outcome.stderr
    assert list(folder.iterdir()) == []


def test_a_country_without_data_fails_and_the_others_are_saved(download, folder):
    outcome = download("eurostat", "JPN", "NLD")

    assert outcome.exit_code == 1
    assert "JPN needs eurostat_demo_pjan_JP.csv.gz, but Eurostat has no such" in outcome.stderr
    assert (folder / "eurostat_demo_pjan_NL.csv.gz").exists()


def asked_for(server):
    """(data set, areas) of each request for data."""
    paths = (request.path.split("/") for request in server.received(r"2\.1/data/"))
    return [(path[-2], path[-1].rpartition(".")[2]) for path in paths]


def test_the_essential_tables_of_all_countries_come_first_and_slow_ones_last(download, server):
    download("eurostat", "DEU", "NLD", "--also", "citizenship")

    essential = ("demo_pjan", "demo_magec", "demo_frate")
    slow = ("migr_imm1ctz", "migr_emi1ctz")
    assert asked_for(server)[:6] == [(table, geo) for geo in ("DE", "NL") for table in essential]
    assert asked_for(server)[-4:] == [(table, geo) for geo in ("DE", "NL") for table in slow]


def test_slow_tables_are_only_offered(download, server):
    outcome = download("eurostat", "NLD")

    assert server.received("ctz|CTZ|demo_r_|DEMO_R_") == []
    assert "add --also citizenship or --also regions" in outcome.stderr


def test_a_fault_under_status_500_costs_only_its_optional_table(download, server, folder):
    server.first("data/migr_imm8", QUEUED)
    server.route("async/status", state("AVAILABLE"))
    server.route("async/data", fault(500, "The extraction was lost", 500))

    outcome = download("eurostat", "DEU", "NLD")

    assert outcome.exit_code == 0
    [warning] = [line for line in outcome.stderr.splitlines() if "imm8_DE.csv.gz is left" in line]
    assert "HTTP status 500, fault 500: The extraction was lost" in warning
    assert (folder / "eurostat_migr_emi2_DE.csv.gz").exists()
    assert (folder / "eurostat_migr_imm8_NL.csv.gz").exists()


def test_an_essential_table_that_keeps_failing_costs_only_its_country(download, server, folder):
    server.route(r"data/demo_magec/.*\.DE$", Answer(status=500))

    outcome = download("eurostat", "DEU", "NLD")

    assert outcome.exit_code == 1
    assert "DEU needs eurostat_demo_magec_DE.csv.gz, but Eurostat" in outcome.stderr
    assert (folder / "eurostat_migr_emi2_NL.csv.gz").exists()


def test_a_long_pause_at_an_optional_table_is_kept_and_is_no_failure(download, server):
    server.route("data/migr_imm8", Answer(status=429, headers={"Retry-After": "3600"}))

    outcome = download("eurostat", "NLD")

    assert outcome.exit_code == 0
    assert "Try again in 60 minutes. Not asked for: eurostat_migr_emi2_NL" in outcome.stderr
    assert "migr_imm8" in server.requests[-1].path


def test_an_outage_is_not_tried_for_every_country(download, server):
    server.route("", Answer(status=503))

    outcome = download("eurostat", "DEU", "NLD", "GRC", "ITA", "ESP")

    assert outcome.exit_code == 1
    assert len(server.requests) == 3 * 5
    assert "The remaining files of GRC, ITA, ESP were not asked for" in outcome.stderr


def test_a_table_that_is_too_large_comes_in_parts_and_is_saved_whole(download, server, folder):
    serve_eurostat(server, years=5, most_years=2)

    outcome = download("eurostat", "NLD")

    assert outcome.exit_code == 0
    saved = folder / "eurostat_demo_pjan_NL.csv.gz"
    assert lines(saved.read_bytes()) == lines(eurostat_table("demo_pjan", "NL", 5))
    assert len(json.loads((folder / f"{saved.name}.source.json").read_text())["parts"]) >= 3
    assert "Saved" not in download("eurostat", "NLD").stdout


@pytest.mark.parametrize(
    ("second_half", "reason"),
    [
        (fault(140, "Bad key"), "Bad key"),
        (Answer("geo,OBS_VALUE\nNL,1\n"), "its parts came with different columns"),
    ],
)
def test_a_table_with_a_faulty_part_is_not_saved(download, server, folder, second_half, reason):
    first_half = Answer(eurostat_table("demo_pjan", "NL"))
    server.first("data/demo_pjan", Answer(status=413), first_half, second_half)

    assert reason in download("eurostat", "NLD").stderr
    assert list(folder.iterdir()) == []


def test_a_short_history_is_named(download, server):
    serve_eurostat(server, years=3, starts={("demo_frate", "DE"): 2022})

    warnings = download("eurostat", "DEU", "NLD").stderr

    assert (
        "fertility of Germany (DEU) by age only from 2022, and its population from 2021" in warnings
    )
    assert warnings.count("only from") == 1


def test_frances_earlier_years_come_from_metropolitan_france(download, server, folder):
    serve_eurostat(server, ("FR", "FX"), years=3, starts={("demo_magec", "FR"): 2023})

    outcome = download("eurostat", "FRA")

    assert "Before 2023, Eurostat has the deaths only of Metropolitan France" in outcome.stderr
    (raw := RawWarehouse(folder)).load_paths(folder)
    starts = "select area, min(year) from raw.eurostat where series = 'demo_magec' group by 1"
    assert dict(raw.rows(starts)) == {"FRA": 2023, "FRA-MET": 2021}


def test_regions_are_those_of_the_country_at_each_tables_level(download, server, folder):
    provinces = [f"NL1{first}{second}" for first in "12345" for second in "123456789"]
    serve_eurostat(server, ("NL", "NL1", "NL11", "NL12", "NO02", "NO020", *provinces))

    outcome = download("eurostat", "NLD", "--also", "regions")

    def regions(dataset):
        rows = lines((folder / f"eurostat_demo_r_{dataset}_NL.csv.gz").read_bytes())[1:]
        return sorted({row.decode().split(",")[-5] for row in rows})

    assert outcome.exit_code == 0
    assert [regions(name) for name in ("d2jan", "magec", "fagec")] == 3 * [["NL11", "NL12"]]
    assert [regions(name) for name in ("pjangrp3", "magec3", "fagec3")] == 3 * [provinces]
    assert len(server.received("data/demo_r_pjangrp3")) == 2


def test_regions_are_never_loaded_as_their_country(download, server, folder):
    serve_eurostat(server, ("NL", "NL11", "NL111"))
    download("eurostat", "NLD", "--also", "regions")

    report = (raw := RawWarehouse(folder)).load_paths(folder)

    assert sum("demo_r_" in item.name for item in (*report.loaded, *report.skipped)) == 6
    for item in report.skipped:
        assert re.search(r"not countries \(NL11|it is Eurostat's demo_r_\w+; those", item.detail)
    assert raw.rows("from raw.eurostat where area = 'NLD' and series like 'demo_r_%'") == []


def test_a_country_without_regions_is_told_so(download):
    outcome = download("eurostat", "NLD", "--also", "regions")

    assert outcome.exit_code == 0
    assert "it holds no NUTS 3 regions of Netherlands (NLD)" in outcome.stderr
