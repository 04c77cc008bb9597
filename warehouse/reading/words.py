"""Looks up the phrases of `words.toml` in text that `labels.folded` has put in lower case."""

import re
import tomllib
import unicodedata
from functools import cache
from importlib.resources import files

_START, _END = r"(?<![^\W\d_])", r"(?![^\W\d_])"
_WITHOUT_DECOMPOSITION = {"ø": "o", "æ": "a", "ß": "ss", "ł": "l"}


@cache
def _groups() -> dict[str, dict[str, str]]:
    return tomllib.loads(files(__package__).joinpath("words.toml").read_text("utf-8"))


@cache
def _phrases(group: str) -> list[tuple[str, str]]:
    """Each phrase as a pattern, with its code. The longest come first, so that they win."""
    name, _, only = group.partition(".")
    listed = [
        (phrase.strip(), code)
        for code, phrases in _groups()[name].items()
        for phrase in phrases.split(",")
        if only in ("", code)
    ]
    return [(_as_pattern(text), code) for text, code in sorted(listed, key=lambda p: -len(p[0]))]


def _as_pattern(phrase: str) -> str:
    def letter(sign: str) -> str:
        if sign.isascii() or not sign.isalpha():
            return {" ": r"[\W_]+", "*": r"\w*"}.get(sign) or re.escape(sign)
        if len(phrase) < 3:
            return sign
        plain = _WITHOUT_DECOMPOSITION.get(sign) or unicodedata.normalize("NFD", sign)[0]
        return f"(?:{plain}e?|[^\\0-\\x7f]|\\?){'?' if len(phrase) > 7 else ''}"

    # A number is whole: "1 000" is no part of "21 000", nor "per 100" of "per 1000".
    before = r"(?<!\d)(?<!\d[ .,])" if phrase[0].isdigit() else ""
    after = r"(?![ .,]?\d{3}|\d)" if phrase[-1].isdigit() else ""
    return before + "".join(map(letter, phrase)) + after


def pattern(group: str) -> str:
    """Matches any phrase of a group, such as `sex`, or of one of its entries: `age.under`."""
    return f"{_START}(?:{'|'.join(text for text, _ in _phrases(group))}){_END}"


@cache
def _finder(group: str) -> re.Pattern[str]:
    return re.compile(f"{_START}(?:{'|'.join(f'{text}()' for text, _ in _phrases(group))}){_END}")


def _code(group: str, found: re.Match[str]) -> str:
    return _phrases(group)[(found.lastindex or 0) - 1][1]


def meaning(group: str, text: str) -> str | None:
    """The code of the phrase that is the whole text."""
    found = _finder(group).fullmatch(text.strip(" .:"))
    return _code(group, found) if found else None


def first(group: str, text: str) -> re.Match[str] | None:
    return _finder(group).search(text)


def take(group: str, text: str) -> tuple[list[str], str]:
    """The distinct codes of the phrases within a text, and the text without those phrases."""
    codes = [_code(group, found) for found in _finder(group).finditer(text)]
    return list(dict.fromkeys(codes)), _finder(group).sub(" ", text) if codes else text


def codes(group: str) -> list[str]:
    return list(_groups()[group])
