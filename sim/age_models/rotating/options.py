"""The keys that the age model `rotating` adds to mortality."""

from itertools import pairwise
from typing import Annotated, Self

from pydantic import Field, model_validator

from cohortcast.sim.age_models import standard_mortality
from cohortcast.sim.core.section import Age, Section, Share

Table = tuple[tuple[float, ...], ...]  # [level][age]
Chance = Annotated[float, Field(gt=0, lt=1)]


class StandardSpec(Section):
    """Model life tables: the log death rates at some ages, for each of some levels of k."""

    k: tuple[float, ...] = Field(min_length=2)
    ages: tuple[Age, ...] = Field(min_length=2)
    female: Table
    male: Table

    @model_validator(mode="after")
    def _check(self) -> Self:
        if any(one >= other for axis in (self.k, self.ages) for one, other in pairwise(axis)):
            raise ValueError("`k` and `ages` must rise")
        for table in (self.female, self.male):
            if [len(row) for row in table] != [len(self.ages)] * len(self.k):
                raise ValueError("each sex needs a row for each `k`, with a value for each age")
        return self


class CrisesSpec(Section):
    """Wars, disasters and pandemics. A size is the excess of death rates over those of peace."""

    years: tuple[int, ...] = ()  # known ones, however mild they look in the area's deaths
    chance: Annotated[float, Field(ge=0, lt=0.5)] = 0.0  # that one begins in a year
    smallest: Annotated[float, Field(gt=0, le=1)] = 0.05
    tail: Annotated[float, Field(ge=0, le=3)] = 0.0  # how fast the log size grows with its rarity
    # The chances that some of it, and that all of it, is left one, two and more years later.
    some_left: tuple[Chance, ...] = ()
    all_left: tuple[Chance, ...] = ()

    @model_validator(mode="after")
    def _check(self) -> Self:
        pairs = zip(self.some_left, self.all_left, strict=False)
        if len(self.some_left) != len(self.all_left) or any(some <= whole for some, whole in pairs):
            raise ValueError("`all_left` needs a lower chance for each of `some_left`")
        return self


class Options(standard_mortality.Options):
    standard: StandardSpec | None = None
    crises: CrisesSpec = CrisesSpec()
    pattern_persistence: Share = 1.0  # of the area's departure from the standard, a year
