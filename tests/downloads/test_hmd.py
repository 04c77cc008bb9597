import pytest

from downloads.fake_hmd import hmd_table, serve_hmd
from downloads.loopback import PASSWORD, USERNAME, Answer, redirect


@pytest.fixture(autouse=True)
def _serve(server, monkeypatch):
    serve_hmd(server)
    for site, password in (("HMD", PASSWORD), ("HFD", PASSWORD[::-1])):
        monkeypatch.setenv(f"COHORTCAST_{site}_USERNAME", USERNAME)
        monkeypatch.setenv(f"COHORTCAST_{site}_PASSWORD", password)


def test_germany_comes_with_its_parts_and_the_latest_fertility(download, folder):
    outcome = download("hmd", "DEU")

    assert (outcome.exit_code, outcome.stderr) == (0, "")
    for code in ("DEUTNP", "DEUTW", "DEUTE"):
        assert (folder / f"{code}.Population.txt").read_text() == hmd_table(code, "Population")
        assert (folder / f"{code}asfrRR.txt").read_text() == hmd_table(code, "asfrRR")
    assert not any("analyst" in path.read_text() for path in folder.iterdir())


def test_without_an_hfd_account_the_hfd_is_not_contacted(download, server, monkeypatch):
    monkeypatch.delenv("COHORTCAST_HFD_USERNAME")
    monkeypatch.delenv("COHORTCAST_HFD_PASSWORD")

    outcome = download("hmd", "NLD")

    assert outcome.exit_code == 0
    assert "Fertility is left out, and a forecast needs it" in outcome.stderr
    assert server.received("^/hfd") == []


def test_a_country_that_the_hfd_lacks_is_reported(download, server):
    server.route("Country/Country", Answer("<html>No such country</html>"))

    assert "the HFD lists no files for NLD" in download("hmd", "NLD").stderr


def test_a_country_that_the_hmd_lacks_fails(download):
    outcome = download("hmd", "KEN")

    assert outcome.exit_code == 1
    assert "KEN needs KEN.Population.txt" in outcome.stderr


def test_a_wrong_password_is_tried_once(download, server, monkeypatch):
    monkeypatch.setenv("COHORTCAST_HMD_PASSWORD", "misspelt")

    outcome = download("hmd", "NLD")

    assert "The HMD did not accept the login" in outcome.stderr
    assert [request.method for request in server.requests] == ["GET", "POST"]


def test_a_changed_login_page_gets_no_password(download, server):
    server.route("Account/Login", Answer("<html>Sign in with your university</html>"))

    assert "in place of the login form" in download("hmd", "NLD").stderr
    assert [request.method for request in server.requests] == ["GET"]


def test_a_login_page_is_never_saved_as_data(download, server, folder):
    server.route("Deaths_1x1", redirect("/hmd/Account/Login"))

    assert "did not accept the login" in download("hmd", "NLD").stderr
    assert not (folder / "NLD.Deaths_1x1.txt").exists()


@pytest.mark.parametrize("cut_at", ["110+  ", "  2023  100  "])
def test_a_table_that_ends_early_is_fetched_again(download, server, folder, cut_at):
    whole = hmd_table("NLD", "Deaths_1x1")
    server.first("Deaths_1x1", Answer(whole.partition(cut_at)[0]))

    download("hmd", "NLD")

    assert (folder / "NLD.Deaths_1x1.txt").read_text() == whole


def test_the_session_cookie_stays_with_its_host(download, server, servers):
    (mirror := servers()).route("deaths", Answer(hmd_table("NLD", "Deaths_1x1")))
    server.route("Deaths_1x1", redirect(f"{mirror.url}/deaths"))

    assert download("hmd", "NLD").exit_code == 0
    assert "Cookie" not in mirror.requests[0].headers


def test_the_login_form_is_not_posted_on_to_another_host(download, server, servers):
    other = servers()
    form = Answer('<input name="__RequestVerificationToken" value="1">')
    server.first("Account/Login", form, redirect(f"{other.url}/login", 307))

    assert "not sent to another host" in download("hmd", "NLD").stderr
    assert other.requests == []


def test_a_failed_login_at_the_hfd_costs_only_fertility(download, server, folder, monkeypatch):
    monkeypatch.setenv("COHORTCAST_HFD_PASSWORD", "misspelt")

    outcome = download("hmd", "NLD")

    assert outcome.exit_code == 0
    assert "NLDbirthsRR.txt is left out. The HFD did not accept the login" in outcome.stderr
    assert (folder / "NLD.Exposures_1x1.txt").exists()
    assert [request.method for request in server.received("^/hfd")] == ["GET", "POST"]
