"""Whatever points into the manual finds its page, and every page can be found."""

import re

from docs.manual import PAGES, README, ROOT, anchors, links

SOURCE_FOLDERS = ["benchmarks", "data", "dbt_project", "scripts", "sim", "tests", "warehouse"]
SOURCE_ENDINGS = {".py", ".sql", ".toml", ".yml"}


def is_there(file, anchor):
    return file.exists() and (not anchor or anchor in anchors(file))


def test_every_link_leads_to_a_file_and_a_heading():
    found = [(page, file, anchor) for page in PAGES for file, anchor in links(page)]
    assert len(found) > len(PAGES)
    assert not [
        f"{page.relative_to(ROOT)} links to {file.name}#{anchor}"
        for page, file, anchor in found
        if not is_there(file, anchor)
    ]


def test_the_readme_lists_every_page():
    assert set(PAGES) - {file for file, _ in links(README)} == {README}


def test_the_pages_that_the_source_names_exist():
    files = [*ROOT.glob("*"), *(f for name in SOURCE_FOLDERS for f in (ROOT / name).rglob("*"))]
    named = [
        (file, path, anchor)
        for file in files
        if file.suffix in SOURCE_ENDINGS and "target" not in file.relative_to(ROOT).parts
        for path, anchor in re.findall(
            r"(?<![\w/.])(docs/[\w/-]+(?:\.\w+)?)#?([\w-]*)", file.read_text("utf-8")
        )
    ]
    assert named
    assert not [
        f"{file.relative_to(ROOT)} names {path}"
        for file, path, anchor in named
        if not is_there(ROOT / path, anchor)
    ]
