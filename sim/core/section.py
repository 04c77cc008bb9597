"""What all sections of a spec share."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict, Field

from cohortcast.sim.core.arrays import OPEN_AGE

Age = Annotated[int, Field(ge=0, le=OPEN_AGE)]
Years = Annotated[int, Field(ge=1)]
Share = Annotated[float, Field(ge=0, le=1)]
Pair = tuple[float, float]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)


class Window(Section):
    """The years that a fit reads."""

    first_year: int | None = None
    last_year: int | None = None
    window: Years | None = None  # at most this many, counted back from the last with data
