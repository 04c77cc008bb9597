"""Every test here talks to loopback servers only, and none of them really waits."""

import os
from contextlib import ExitStack

import pytest

from cohortcast.warehouse.downloads import client
from downloads.loopback import Server


@pytest.fixture
def servers():
    """Starts a server each time it is called."""
    with ExitStack() as stack:
        yield lambda: stack.enter_context(Server())


@pytest.fixture(autouse=True)
def server(servers, monkeypatch):
    """The server that stands in for every publisher."""
    server = servers()
    for name in list(os.environ):
        is_setting = name.startswith("COHORTCAST_") and name != "COHORTCAST_CACHE"
        if is_setting or name.lower().endswith("_proxy"):
            monkeypatch.delenv(name)
    monkeypatch.setenv("NO_PROXY", "*")
    for service in ("EUROSTAT", "WPP", "DESTATIS", "HMD", "HFD"):
        monkeypatch.setenv(f"COHORTCAST_{service}_URL", f"{server.url}/{service.lower()}")
    return server


@pytest.fixture(autouse=True)
def pauses(monkeypatch):
    """The seconds that the client would have slept."""
    pauses = []
    monkeypatch.setattr(client, "sleep", pauses.append)
    return pauses


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "downloads"


@pytest.fixture
def download(cli, folder):
    return lambda *args: cli("download", *args, "--to", folder)
