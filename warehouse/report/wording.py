"""What was written for the analyst, put for a reader who has never seen the program."""

import re

from cohortcast.warehouse.report.catalogue import INDICATORS

_SENTENCE_END = re.compile(r"(?<=[.!?])\s+(?=[A-Z`-])")
# A flag, a setting or a command, as the command line or Python would have it.
_INSTRUCTION = re.compile(r"(?<!\S)--[a-z]|\b\w+=\S|`(?:cohortcast |Warehouse\.)|^Load ")
_KEY = re.compile(r"\b(?:mortality|fertility|migration|economy|sex_ratio)\.\w[\w.]*\w")
_INDEX = re.compile(r"\b(?:index )?pc(\d+)\b")
_ASSUMPTION = re.compile(r"(\w+)=([-+.\de]+)(?:@(\d{4}))?")


def for_readers(note: str) -> str:
    """Without the sentences that tell what to type, and with words in the place of code names."""
    first, *others = _SENTENCE_END.split(note)
    text = " ".join([first, *(one for one in others if not _INSTRUCTION.search(one))])
    text = _KEY.sub(lambda key: re.sub("[._]", " ", key[0]), text.replace("`", ""))
    return _INDEX.sub(r"principal component \1", text)


def assumptions_in_words(assumptions: str) -> str:
    """From `tfr=1.8@2040`, as a run stores it."""

    def words(text: str) -> str:
        if not (match := _ASSUMPTION.fullmatch(text)) or match[1] not in INDICATORS:
            return text
        title, year = INDICATORS[match[1]].title.lower(), f" in {match[3]}" if match[3] else ""
        return f"{title} of {float(match[2]):,.10g}{year}"

    return "; ".join(map(words, assumptions.split()))
