"""What draws the charts of every report: Vega as one script, and the specs.

Making them takes seconds, so they are cached until a spec or a library changes.
"""

import hashlib
import json
import subprocess
import sys
from contextlib import suppress
from dataclasses import asdict, dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from cohortcast.warehouse.file.atomic import replacing
from cohortcast.warehouse.file.cache import cache_folder

_CHILD = f"from {__name__} import print_kit; print_kit()"


@dataclass(frozen=True)
class Kit:
    fingerprint: str
    vega: str
    specs: dict[str, dict[str, Any]]


def load_kit() -> Kit:
    entry = cache_folder() / "charts.json"
    with suppress(OSError, ValueError, TypeError):
        if (kit := Kit(**json.loads(entry.read_bytes()))).fingerprint == _fingerprint():
            return kit
    # The work holds the GIL, so a child process does it while the queries run.
    child = subprocess.run([sys.executable, "-P", "-c", _CHILD], capture_output=True)
    if child.returncode:
        raise RuntimeError(f"The charts could not be made: {child.stderr.decode(errors='replace')}")
    with suppress(OSError):  # Without a usable cache we only lose time.
        entry.parent.mkdir(parents=True, exist_ok=True)
        with replacing(entry) as draft:
            draft.write_bytes(child.stdout)
    return Kit(**json.loads(child.stdout))


def _fingerprint() -> str:
    digest = hashlib.sha256(f"{version('altair')} {version('vl-convert-python')}".encode())
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    return digest.hexdigest()


def print_kit() -> None:
    import vl_convert

    from cohortcast.warehouse.report.charts.specs import specs

    kit = Kit(_fingerprint(), vl_convert.javascript_bundle(), specs())  # type: ignore[call-arg]
    json.dump(asdict(kit), sys.stdout)
