"""The keys that mortality, fertility and migration share."""

from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import Field, model_validator

from cohortcast.sim.core.links import LinkName
from cohortcast.sim.core.section import Pair, Window, Years
from cohortcast.sim.spec.aim import Aim
from cohortcast.sim.spec.index import IndexSpec

Conditions = dict[str, tuple[bool, str]]  # by key: whether it acts, and what it takes to act


class ComponentSpec(Window):
    """link(rate) = level + loadings x indices (+ noise)."""

    component: ClassVar[str]

    area: str | None = None  # whose rates are fitted, if not the forecast area's
    link: LinkName = "identity"
    bounds: Pair = (0.0, 1.0)
    headroom: Annotated[float, Field(gt=0)] | None = None  # of the upper bound over any rate
    age_model: str = "lee_carter"
    start: Literal["fitted", "observed"] = "fitted"
    start_years: Years = 1
    noise: bool = False
    noise_covariance: Literal["diagonal", "full"] = "diagonal"
    noise_years: Annotated[int, Field(ge=5)] | None = None  # the last ones, which give its size
    aim: Aim | None = None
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
    def _suit_the_component(self) -> Self:
        if self.component == "migration" and self.noise_covariance == "full":
            raise ValueError("the noise of migration can only have a diagonal covariance")
        if self.component == "mortality" and (self.aim or self.headroom):
            raise ValueError("`aim` and `headroom` are not for mortality")
        return self

    def conditions(self) -> Conditions:
        return {
            "bounds": (self.link == "logit", "the link logit"),
            "headroom": (self.link == "logit", "the link logit"),
            **dict.fromkeys(("noise_covariance", "noise_years"), (self.noise, "noise = true")),
            "start_years": (self.start == "observed", 'start = "observed"'),
        }


def _inherit(shared: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = shared | own
    if isinstance(shared.get("pin"), dict) and isinstance(own.get("pin"), dict):
        merged["pin"] = shared["pin"] | own["pin"]
    return merged
