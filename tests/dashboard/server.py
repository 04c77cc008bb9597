"""A throwaway Superset, which listens on the loopback address alone."""

import os
import secrets
import signal
import socket
import subprocess
from contextlib import contextmanager
from pathlib import Path

ROOT = Path(__file__).parents[2]
BIN = Path(os.environ.get("COHORTCAST_TEST_SUPERSET", ROOT / ".venv-superset")) / "bin"
USER = "analyst"
GUNICORN = ["--threads=4", "--timeout=300", "--graceful-timeout=1"]
ENDINGS = (signal.SIGTERM, signal.SIGHUP)


def prepare(home):
    """Superset's own database, a secret and a user. All other settings keep their defaults."""
    (home / "secret").write_text(secrets.token_hex(32))
    (home / "password").write_text(secrets.token_hex(16))
    user = ["--username", USER, "--password", password(home), "--email", "analyst@example.org"]
    for command in (
        ["db", "upgrade"],
        ["fab", "create-admin", *user, "--firstname", "Test", "--lastname", "User"],
        ["init"],
    ):
        process = subprocess.run(
            [BIN / "superset", *command], **_within(home), capture_output=True, text=True
        )
        assert process.returncode == 0, process.stderr


def password(home):
    return (home / "password").read_text()


@contextmanager
def serving(home):
    """Gives the server's address. Requests wait in the socket until the server has started."""
    with socket.create_server(("127.0.0.1", 0)) as listener, (home / "log").open("w") as log:
        address = "http://{}:{}".format(*listener.getsockname())
        options = [f"--bind=fd://{listener.fileno()}", *GUNICORN]
        server = subprocess.Popen(
            [BIN / "gunicorn", *options, "superset.app:create_app()"],
            **_within(home),
            pass_fds=[listener.fileno()],
            stdout=log,
            stderr=log,
        )
    # Being told to end is then an interrupt like Ctrl-C, after which the server is stopped too.
    former = {each: signal.signal(each, signal.default_int_handler) for each in ENDINGS}
    try:
        yield address
    finally:
        server.terminate()  # Gunicorn kills a worker that outstays the graceful timeout.
        server.wait()
        for each, handler in former.items():
            signal.signal(each, handler)


def _within(home):
    settings = {
        "PATH": os.environ["PATH"],
        "HOME": str(home),
        "SUPERSET_HOME": str(home),
        "SUPERSET_SECRET_KEY": (home / "secret").read_text(),
        "SCARF_ANALYTICS": "false",
    }
    return {"cwd": home, "env": settings}
