"""The keys of mortality, fertility, migration and the sex ratio."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.links import LinkName
from cohortcast.sim.core.section import Pair, Window, Years
from cohortcast.sim.spec.index import IndexSpec

Age = Annotated[int, Field(ge=0, le=110)]
AgeModelName = Literal[
    "lee_carter", "li_lee", "principal_components", "total", "profile", "standard"
]


class ComponentSpec(Window):
    """link(rate) = level + loadings x indices (+ noise)."""

    area: str | None = None  # whose rates are fitted, if not the forecast area's
    link: LinkName = "identity"
    bounds: Pair = (0.0, 1.0)
    age_model: AgeModelName = "lee_carter"
    components: Years = 2  # the leading ones, of principal_components
    match: Literal["none", "total", "e0"] = "none"
    long_run_total: float | None = None
    level_years: Years | None = None
    shape_years: Years | None = None
    start: Literal["fitted", "observed"] = "fitted"
    start_years: Years = 1
    noise: bool = False
    index: IndexSpec = IndexSpec()
    indices: dict[str, IndexSpec] = Field(default={})

    @model_validator(mode="before")
    @classmethod
    def _named_indices_inherit(cls, data: Any) -> Any:
        """`indices.k_male` changes `indices.k`, which changes `index`."""
        if not isinstance(data, dict):
            return data
        shared, named = data.get("index", {}), data.get("indices", {})
        tables = [shared, named, *named.values()] if isinstance(named, dict) else [named]
        if not all(isinstance(table, dict) for table in tables):
            return data
        inherited = {
            name: _inherit(_inherit(shared, named.get(name.partition("_")[0], {})), own)
            for name, own in named.items()
        }
        return data | {"indices": inherited}

    @model_validator(mode="after")
    def _check_age_model(self) -> Self:
        if self.link != "identity" and (
            self.age_model in ("total", "profile") or self.match == "total"
        ):
            raise ValueError("an index that is the total needs the link identity")
        if self.match != "none" and self.age_model not in ("lee_carter", "li_lee"):
            raise ValueError("`match` needs the age model lee_carter or li_lee")
        is_mortality = isinstance(self, MortalitySpec)
        if not is_mortality and (self.age_model == "li_lee" or self.match == "e0"):
            raise ValueError("li_lee and match = 'e0' are for mortality only")
        return self


def _inherit(shared: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = shared | own
    if isinstance(shared.get("pin"), dict) and isinstance(own.get("pin"), dict):
        merged["pin"] = shared["pin"] | own["pin"]
    return merged


class MortalitySpec(ComponentSpec):
    link: Literal["log", "logit"] = "log"
    rates: Literal["period", "cohort"] = "period"
    unisex: bool = False
    pool: tuple[str, ...] = ()
    repair: Literal["none", "linear"] = "none"
    max_age: Annotated[int, Field(ge=80, le=110)] = 110
    kannisto_ages: tuple[Age, Age] | None = None
    taper_ages: tuple[Age, Age] = (75, 110)  # of the age model standard

    @model_validator(mode="after")
    def _check(self) -> Self:
        if (self.age_model == "li_lee") != bool(self.pool):
            raise ValueError("the age model li_lee and a `pool` of areas need each other")
        if self.rates == "cohort" and (self.link != "logit" or self.repair != "none"):
            raise ValueError("cohort rates need the link logit and no repair")
        if self.rates == "cohort" and self.bounds[1] > 1:
            raise ValueError("cohort rates are chances of dying, so their `bounds` end at 1")
        if self.link == "logit" and self.bounds[0] < 0:
            raise ValueError("death rates cannot have `bounds` below 0")
        if len(set(self.pool)) < len(self.pool):
            raise ValueError("the `pool` names an area twice")
        if self.rates == "cohort" and self.match == "e0":
            raise ValueError("match = 'e0' needs period rates")
        if self.age_model == "standard" and (
            self.link != "log" or self.noise or self.start == "observed"
        ):
            raise ValueError("the age model standard takes the link log, and no noise or start")
        if self.taper_ages[0] >= self.taper_ages[1]:
            raise ValueError("`taper_ages` must be a rising pair")
        first, last = self.kannisto_ages or (65, self.max_age)
        if not 65 <= first <= last - 2 <= self.max_age - 2:
            raise ValueError("`kannisto_ages` must span three or more ages from 65 to `max_age`")
        return self


class FertilitySpec(ComponentSpec):
    ages: tuple[Age, Age] = (15, 49)
    end_volatility: Annotated[float, Field(gt=0)] | None = None
    by_child_sex: bool = False

    @model_validator(mode="after")
    def _check(self) -> Self:
        if not 12 <= self.ages[0] < self.ages[1] <= 55:
            raise ValueError("`ages` must be a rising pair from 12 to 55")
        if self.age_model == "standard":
            raise ValueError("the age model standard is for mortality and migration only")
        return self


class MigrationSpec(ComponentSpec):
    link: Literal["identity"] = "identity"
    age_model: AgeModelName = "profile"
    data: Literal["residual", "net", "gross", "none"] = "residual"
    unisex: bool = False
    by_nationality: bool = False
    per_head: bool = False
    young_emigrants: bool = False  # per head, net losses fall with the share of young adults
    fewest_registered_years: Years = 7
    max_age: Annotated[int, Field(ge=50, le=110)] = 110

    @model_validator(mode="after")
    def _check(self) -> Self:
        if self.by_nationality and (self.noise or self.unisex):
            raise ValueError("`by_nationality` cannot go with `noise` or `unisex`")
        if self.age_model == "standard" and (self.by_nationality or self.data == "gross"):
            raise ValueError("the age model standard is for net migration of all nationalities")
        return self


class SexRatioSpec(Window):
    """The share of boys among births: fixed, or an index where births by sex are loaded."""

    share_of_boys: Annotated[float, Field(gt=0, lt=1)] = 0.5134  # 105.5 boys per 100 girls
    index: IndexSpec | None = None
