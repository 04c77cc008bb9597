"""What was written for the analyst, put for a reader who has never seen the program."""

import re
from collections.abc import Mapping

from cohortcast.warehouse.report.catalogue import INDICATORS

_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z`-])")
# A flag, a setting or a command, as the command line or Python would have it.
_INSTRUCTION = re.compile(r"(?<!\S)--[a-z]|\b\w+=\S|`(?:cohortcast |Warehouse\.)|^Load ")
_KEY = re.compile(r"\b(?:mortality|fertility|migration|economy|sex_ratio)\.\w[\w.]*\w")
_INDEX = re.compile(r"\b(?:index )?pc(\d+)\b")
_CODE_NAME = re.compile(r"\b[a-z][a-z\d]*(?:_[a-z\d]+)+\b(?!\.\w)")  # and no file's name
_RATES = {"asfr": "birth rates", "asmr": "death rates", "qx": "chances of dying"}
_ASSUMPTION = re.compile(r"(\w+)=([-+.\de]+)(?:@(\d{4}))?")


def for_readers(note: str) -> str:
    """Without the sentences that tell what to type, and with words in the place of code names."""
    first, *others = _SENTENCE_END.split(note)
    text = " ".join([first, *(one for one in others if not _INSTRUCTION.search(one))])
    text = _KEY.sub(lambda key: re.sub("[._]", " ", key[0]), text.replace("`", ""))
    text = _CODE_NAME.sub(lambda name: in_words(name[0]), text)
    return _INDEX.sub(r"principal component \1", text)


def in_words(name: str) -> str:
    """The name of an indicator, a measure, a view or a parameter."""
    if name in INDICATORS:
        return INDICATORS[name].title.lower()
    return _RATES.get(name, name.replace("_", " "))


def with_publishers(text: str, publishers: Mapping[str, str]) -> str:
    """With each source's code replaced by its publisher."""
    return re.sub(r"\b[a-z]+\b", lambda word: publishers.get(word[0], word[0]), text)


def assumptions_in_words(assumptions: str) -> str:
    """From `tfr=1.8@2040`, as a run stores it."""

    def words(text: str) -> str:
        if not (match := _ASSUMPTION.fullmatch(text)) or match[1] not in INDICATORS:
            return text
        year = f" in {match[3]}" if match[3] else ""
        return f"{in_words(match[1])} of {float(match[2]):,.10g}{year}"

    return "; ".join(map(words, assumptions.split()))
