"""Delimited text in any usual encoding, split into cells a block at a time."""

import codecs
import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

import polars as pl

from cohortcast.warehouse.reading.archives import MEGABYTE, Document
from cohortcast.warehouse.reading.base import UnusableError
from cohortcast.warehouse.reading.table import HEAD_ROWS, PADDING, Row, Table, check_size

SPACES = " "
WORD = r'"[^"]*"|\S+'
SEPARATORS = (";", "\t", ",", "|")
LEGACY_ENCODING = "cp1252"
LEGACY_FALLBACK = "cohortcast.legacy"
# These may quote a table, but are none.
PROSE_SUFFIXES = (".md", ".rst", ".py", ".r", ".rmd", ".qmd", ".sql", ".sh", ".ipynb")
BLOCK_CHARACTERS = 8 * MEGABYTE
HEAD_CHARACTERS = MEGABYTE // 4
BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    """Bytes that are not UTF-8 are Windows-1252, which also reads files that mix the two."""
    if not isinstance(error, UnicodeDecodeError):
        raise error
    if error.encoding != "utf-8":
        return "\ufffd", error.end
    return error.object[error.start : error.end].decode(LEGACY_ENCODING, "replace"), error.end


codecs.register_error(LEGACY_FALLBACK, _as_legacy)


def text_tables(document: Document) -> list["TextTable"]:
    """The file as each separator would split it, the likeliest first."""
    if document.name.lower().endswith(PROSE_SUFFIXES):
        raise UnusableError("it is a document or a script, not a table")
    encoding, start = _encoding(document), decoded(document, HEAD_CHARACTERS)
    _check_is_text(start)
    lines = [(n, text) for n, text in enumerate(start.split("\n"), 1) if text.strip(PADDING)]
    lines = lines[: 2 * HEAD_ROWS]
    bare = [re.sub(r'"[^"]*"', "", text) for _, text in lines]
    check_size(1, max(text.count(mark) for text in bare for mark in SEPARATORS))
    spread = {mark: float(sum(mark in text for text in bare)) for mark in SEPARATORS}
    spread[","] /= 2  # commas also stand in sentences and numbers
    spread[SPACES] = min(len(lines) / 4, 5)
    present = (mark for mark in (*SEPARATORS, SPACES) if mark in start or mark == SPACES)
    separators = sorted(present, key=lambda mark: -spread[mark])
    return [TextTable(document, encoding, mark, lines) for mark in separators]


def decoded(document: Document, size: int = -1, encoding: str | None = None) -> str:
    """The file's text, or its start. `encoding` is one that the file declares."""
    found = _encoding(document)
    if encoding and found == "utf-8-sig" and not encoding.lower().startswith("utf"):
        with suppress(UnicodeError):  # an editor may have converted it since
            return document.path.read_text(found)
        found = encoding
    with document.path.open(encoding=found, errors=LEGACY_FALLBACK) as stream:
        return stream.read(size)


def _encoding(document: Document) -> str:
    start = document.start(200)
    for mark, encoding in BYTE_ORDER_MARKS.items():
        if start.startswith(mark):
            return encoding
    for offset, encoding in enumerate(("utf-16-be", "utf-16-le")):
        if start[offset::2].count(0) > len(start) / 3:
            return encoding
    return "utf-8-sig"


def _check_is_text(start: str) -> None:
    opening = start[:2000].strip(PADDING).lower()
    if not start.strip(PADDING):
        raise UnusableError("it is empty")
    if opening.startswith("%pdf") or len(re.findall(r"[\x00-\x08]", opening)) > len(opening) / 100:
        raise UnusableError("it is neither text, a workbook, nor a zip or gzip archive")
    if opening.startswith("<") and re.search(r"<(!doctype html|html|head|body)\b", opening):
        raise UnusableError("it is a web page, perhaps a login page saved in place of the data")
    if re.match(r'<\?xml|<\w+:|\{\s*"|\[\s*\{', opening):
        raise UnusableError("it is XML or JSON, perhaps a service's error reply; export CSV")
    if opening.startswith("version https://git-lfs"):
        raise UnusableError("it is a Git LFS pointer; fetch the file that it stands for")


class TextTable(Table):
    def __init__(
        self, document: Document, encoding: str, separator: str, start: list[tuple[int, str]]
    ) -> None:
        super().__init__(document)
        self.separator = separator
        self.encoding = encoding
        self._start = start

    @cached_property
    def head(self) -> list[Row]:
        rows = (Row(line, self._split_line(text)) for line, text in self._start)
        return [row for row in rows if any(row.cells)][:HEAD_ROWS]

    def guesses_letters(self) -> bool:
        try:
            self.document.path.read_text(self.encoding)
        except UnicodeError:
            return True
        return False

    def records(self, after: int = 0) -> Iterator[pl.DataFrame]:
        blank = PADDING + self.separator + '"'
        for lines in self._blocks():
            body = lines.filter(pl.col("line") > after)
            filled = self._join_quoted(body).filter(pl.col("text").str.strip_chars(blank) != "")
            yield self._split(filled)

    def _split_line(self, text: str) -> list[str]:
        text = text[: csv.field_size_limit()].replace("\0", "\ufffd")
        if self.separator == SPACES:
            return [cell.strip('"') for cell in re.findall(WORD, text.strip(PADDING))]
        cells = next(csv.reader([text], delimiter=self.separator, skipinitialspace=True))
        return [cell.strip(PADDING) for cell in cells]

    def _blocks(self) -> Iterator[pl.DataFrame]:
        first_line = 1
        with self.document.path.open(encoding=self.encoding, errors=LEGACY_FALLBACK) as stream:
            while block := stream.read(BLOCK_CHARACTERS):
                block += stream.readline(BLOCK_CHARACTERS)
                if block.count('"') % 2:
                    block += _rest_of_quoted_cell(iter(lambda: stream.readline(MEGABYTE), ""))
                lines = pl.Series("text", block.split("\n")).to_frame()
                numbered = lines.select(pl.int_range(pl.len()).alias("line") + first_line, "text")
                first_line += lines.height - 1
                if not block.endswith("\n"):
                    self._check_last_line(first_line, lines.item(-1, 0), stream.read(1) == "")
                yield numbered

    def _check_last_line(self, line: int, text: str, at_end: bool) -> None:
        if not at_end:
            raise self.damaged(line, "the line is too long to be a row of a table")
        if text[-1].isdigit() and not text.startswith(("Stand", "created")):
            self.note(f"line {line} ends without a line break: check that it is not cut off")

    def _join_quoted(self, lines: pl.DataFrame) -> pl.DataFrame:
        """Joins the lines over which a quoted cell runs."""
        odd = lines.filter(pl.col("text").str.count_matches('"', literal=True) % 2 == 1)
        if odd.is_empty() or self.separator == SPACES:
            return lines
        mark = re.escape(self.separator)
        opens_cell = re.compile(f'(?:^|{mark}) *"(?:[^"]|"")*$')
        starts: dict[int, int] = {}
        opened = None
        for line, text in odd.iter_rows():
            if opened is not None:
                starts |= dict.fromkeys(range(opened, line + 1), opened)
                opened = None
            elif opens_cell.search(text):
                opened = line
        if opened is not None:
            raise self.damaged(opened, "a quote is opened and never closed")
        return lines.group_by(pl.col("line").replace(starts), maintain_order=True).agg(
            pl.col("text").str.join("\n")
        )

    def _split(self, lines: pl.DataFrame) -> pl.DataFrame:
        text = pl.col("text")
        if self.separator == SPACES:
            if not lines["text"].str.contains('"', literal=True).any():
                return lines.select("line", cells=text.str.extract_all(r"\S+"))
            cells = text.str.extract_all(WORD).list.eval(pl.element().str.strip_chars('"'))
            return lines.select("line", cells=cells)
        has_quotes = text.str.contains('"', literal=True)
        plain = lines.filter(~has_quotes).select("line", cells=text.str.split(self.separator))
        if plain.height == lines.height:
            return plain
        mark = f"\\x{ord(self.separator):02x}"
        cell = f' *"(?:[^"]|"")*" *{mark}|[^{mark}]*{mark}'
        unquoted = (
            pl.element()
            .str.strip_suffix(self.separator)
            .str.replace(r'(?s)^ *"(.*)" *$', "$1")
            .str.replace_all('""', '"', literal=True)
        )
        cells = (text + self.separator).str.extract_all(cell).list.eval(unquoted)
        return pl.concat([plain, lines.filter(has_quotes).select("line", cells=cells)]).sort("line")


def _rest_of_quoted_cell(lines: Iterator[str], most: int = 100) -> str:
    rest = ""
    for _, line in zip(range(most), lines, strict=False):
        rest += line
        if line.count('"') % 2:
            break
    return rest
