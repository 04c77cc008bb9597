"""Damages the sample files at random. Loading one may fail, but only with a UserError.

python tests/readers/fuzz.py [--seconds 300] [--seed 1] [--keep FOLDER] [FILE...]
"""

import argparse
import gzip
import io
import random
import re
import sys
import tempfile
import time
import traceback
import zipfile
from collections.abc import Iterator, Mapping
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from cohortcast.warehouse.errors import UserError
from readers import offices, samples
from readers.loading import RawWarehouse, write

TOKENS = (
    *("", " ", "\n", "\r", "\0", '"', '""', ",", ";", "\t", "|", "\\", ":", "-", ".", "...", "x"),
    *("0", "-1", "1e999", "nan", "inf", "9" * 40, "1.234", "1,234", "2020", "31.12.2020", "²", "٣"),
    *("Total", "Insgesamt", "männlich", "110+", "Y_OPEN", "DE", "value", "geo", "year", "TIME"),
    *("{line}", "^a.*$", "*", "'; drop table raw.files; --", "__________", "\ufeff", "line"),
)
FILES = samples.ALL | {f"office_{name}": table for name, (table, _) in offices.TABLES.items()}
CELL = re.compile(r"[^,;\t\n <>]+|(?<=[,;\t])(?=[,;\t\n])")


def _change_cell(text: str, rng: random.Random) -> str:
    cells = list(CELL.finditer(text))
    if not cells:
        return text
    cell = rng.choice(cells)
    new = rng.choice(TOKENS) if rng.random() < 0.7 else rng.choice(cells)[0]
    if rng.random() < 0.3 and cell[0]:
        return text.replace(cell[0], new)
    return text[: cell.start()] + new + text[cell.end() :]


def _change_lines(text: str, rng: random.Random) -> str:
    lines = text.split("\n")
    start = rng.randrange(len(lines))
    end = start + rng.choice([1, 1, 1, 3, len(lines)])
    lines[start:end] = rng.choice([[], lines[start:end] * 2, lines[start:end][::-1]])
    return "\n".join(lines)


def _change_column(text: str, rng: random.Random) -> str:
    separator = max(";,\t", key=text.count)
    rows = [line.split(separator) for line in text.split("\n")]
    index, copies = rng.randrange(max(map(len, rows))), rng.choice([0, 2])
    return "\n".join(
        separator.join(row[:index] + row[index : index + 1] * copies + row[index + 1 :])
        for row in rows
    )


def _change_bytes(content: bytes, rng: random.Random) -> bytes:
    position = rng.randrange(len(content) + 1)
    rest = rng.choice([b"", rng.randbytes(1) + content[position + 1 :], content[position + 9 :]])
    return content[:position] + rest


def _change_text(content: bytes, rng: random.Random) -> bytes:
    text = content.decode(errors="replace")
    for _ in range(rng.choice([1, 1, 2, 4])):
        text = rng.choice([_change_cell, _change_cell, _change_lines, _change_column])(text, rng)
    return text.encode()


def _change_workbook(content: bytes, rng: random.Random) -> bytes:
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    name = rng.choice([name for name in members if re.search("sheet|Strings|book|content", name)])
    parts = re.split(
        r"(<row .*?</row>|<t[ >].*?</t>|<table:table-[rc].*?>)", members[name].decode()
    )
    position = rng.randrange(len(parts))
    parts[position] = rng.choice(["", _change_cell(parts[position], rng), rng.choice(parts)])
    return samples.zipped(members | {name: "".join(parts).encode()})


def damaged(name: str, content: bytes, rng: random.Random) -> bytes:
    chance = rng.random()
    if chance < 0.1 or name.endswith((".xls", ".parquet")):
        return _change_bytes(content, rng)
    if chance < 0.2:
        packed = rng.choice([gzip.compress(content, mtime=0), samples.zipped({name: content})])
        return _change_bytes(packed, rng)
    return (_change_workbook if name.endswith((".xlsx", ".ods")) else _change_text)(content, rng)


def cases(seed: int, files: Mapping[str, str | bytes]) -> Iterator[tuple[str, bytes]]:
    rng = random.Random(seed)
    while True:
        name = rng.choice(list(files))
        content = files[name]
        yield name, damaged(name, content.encode() if isinstance(content, str) else content, rng)


def check(warehouse: RawWarehouse, name: str, content: bytes) -> bool:
    """Whether the file loads. What does load must be fit for staging."""
    warehouse.connection.begin()
    try:
        _, options = offices.TABLES.get(name.removeprefix("office_"), (None, {}))
        warehouse.load(name, content, **options)
        for (source,) in warehouse.rows("select distinct source from raw.files"):
            unfit = "area is null or year is null or series is null or isfinite(value) is not true"
            assert not warehouse.rows(f"from raw.{source} where {unfit}")
    except UserError as error:
        assert name in str(error)
        return False
    finally:
        warehouse.connection.rollback()
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, help="further files to start from")
    parser.add_argument("--seconds", type=float, default=300)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--keep", type=Path, default=Path("fuzz-findings"))
    options = parser.parse_args()
    files = FILES | {path.name: path.read_bytes() for path in options.files}
    findings, outcomes = set(), []
    with tempfile.TemporaryDirectory() as folder:
        warehouse, end = RawWarehouse(Path(folder)), time.monotonic() + options.seconds
        for name, content in cases(options.seed, files):
            if time.monotonic() > end:
                break
            try:
                outcomes.append(check(warehouse, name, content))
            except Exception as error:
                frames = traceback.extract_tb(error.__traceback__)
                place = [frame for frame in frames if "site-packages" not in frame.filename][-1]
                if (place.filename, place.lineno) not in findings:
                    findings.add((place.filename, place.lineno))
                    kept = write(options.keep / str(len(findings)) / name, content)
                    print(f"{kept}: {place.filename}:{place.lineno}: {error!r:.200}", flush=True)
    print(f"{len(outcomes):,} files, {sum(outcomes):,} loaded, {len(findings)} kinds of traceback")
    sys.exit(bool(findings))


if __name__ == "__main__":
    main()
