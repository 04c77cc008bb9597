"""The package's life outside the checkout."""

import os
import subprocess
import sys
import tarfile
import venv
import zipfile
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def install_wheel(folder: Path) -> Path:
    """A new environment with the sdist's wheel, which borrows this one's dependencies."""
    build = [sys.executable, "-m", "hatchling", "build", "-t"]
    subprocess.run([*build, "sdist", "-d", folder], cwd=ROOT, check=True)
    [sdist] = folder.glob("*.tar.gz")
    with tarfile.open(sdist) as archive:
        archive.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
        archive.extractall(folder / "source")
    [source] = (folder / "source").iterdir()
    subprocess.run([*build, "wheel", "-d", folder / "dist"], cwd=source, check=True)
    environment = folder / "it's an environment"
    venv.create(environment, symlinks=True)
    pip = [sys.executable, "-m", "pip", "--python", environment / "bin" / "python"]
    wheels = list((folder / "dist").iterdir())
    subprocess.run([*pip, "install", "--no-deps", "--no-index", *wheels], check=True)
    [packages] = environment.glob("lib/*/site-packages")
    borrowed = [path for path in sys.path if Path(path).name == "site-packages"]
    (packages / "borrowed.pth").write_text("\n".join(borrowed))
    return packages


def test_the_wheel_has_every_file_that_the_package_reads(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True)
    [wheel] = tmp_path.iterdir()
    with zipfile.ZipFile(wheel) as archive:
        packed = set(archive.namelist())
    folders = ["data", "sim", "warehouse", "dbt_project/models", "dbt_project/seeds"]
    needed = {
        f"cohortcast/{file.relative_to(ROOT).as_posix()}"
        for folder in folders
        for file in (ROOT / folder).rglob("[!.]*.*")
        if file.suffix != ".pyc"
    }
    assert "cohortcast/warehouse/refresh.py" in needed
    assert needed - packed == set()


@pytest.mark.long
def test_the_wheel_runs_the_demo_in_any_folder(tmp_path):
    packages = install_wheel(tmp_path)
    assert {path.name.partition("-")[0] for path in packages.iterdir()} == {
        "cohortcast",
        "borrowed.pth",
    }
    installed = sorted(packages.rglob("*"))
    (elsewhere := tmp_path / "elsewhere").mkdir()
    settings = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}

    def cohortcast(*args: str) -> str:
        command = [packages.parents[2] / "bin" / "cohortcast", *args]
        process = subprocess.run(
            command, cwd=elsewhere, env=settings, capture_output=True, text=True
        )
        assert (process.returncode, process.stderr) == (0, "")
        return process.stdout

    summary = cohortcast("demo")
    assert "synthetic" in summary
    assert "cohortcast query" in summary
    assert Path(summary.splitlines()[-1].strip()).samefile(elsewhere / "demo-report.html")
    premiums = (
        "select count(*) from premium_rates where run = 'demo' and policy = 'constant_benefit'"
    )
    assert cohortcast("query", premiums).split()[-1] == "51"
    assert sorted(packages.rglob("*")) == installed, "it wrote beside its code"
