"""The pages of the manual, and the links, headings and commands in them."""

import re
import shlex
from collections import Counter
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).parents[2]
README, TUTORIAL = ROOT / "README.md", ROOT / "docs/tutorial.md"
PAGES = [README, *sorted((ROOT / "docs").rglob("*.md"))]


@cache
def _tokens(page):
    return MarkdownIt().enable("table").parse(page.read_text("utf-8"))


def links(page: Path) -> list[tuple[Path, str]]:
    """The file and the anchor of each link or picture that points into the repository."""
    inline = [child for token in _tokens(page) for child in token.children or []]
    targets = filter(None, (child.attrGet("href") or child.attrGet("src") for child in inline))
    parts = [target.partition("#") for target in targets if "://" not in target]
    return [((page.parent / path).resolve() if path else page, anchor) for path, _, anchor in parts]


@cache
def anchors(page: Path) -> set[str]:
    """As GitHub makes them from the headings, with a number on each that is repeated."""
    tokens = _tokens(page)
    headings = [tokens[at + 1] for at, token in enumerate(tokens) if token.type == "heading_open"]
    texts = ["".join(child.content for child in heading.children) for heading in headings]
    slugs = Counter(re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in texts)
    return {f"{slug}-{n}" if n else slug for slug, count in slugs.items() for n in range(count)}


def blocks(page: Path, language: str) -> list[str]:
    return [token.content for token in _tokens(page) if token.info == language]


def commands(page: Path) -> list[list[str]]:
    """The arguments of each `cohortcast` command in the page's shell blocks, in order."""
    found, pending = [], ""
    for line in "".join(blocks(page, "sh")).replace("\\\n", "").splitlines(keepends=True):
        try:
            words, pending = shlex.split(pending + line, comments=True), ""
        except ValueError:  # a quotation goes on in the next line
            pending += line
            continue
        if words[:1] == ["cohortcast"]:
            found.append(words[1:])
    assert not pending, f"{page} has a quotation that never ends: {pending}"
    return found
