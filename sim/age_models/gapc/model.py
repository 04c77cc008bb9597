"""Lee-Carter, CBD, APC, M7, Plat and Renshaw-Haberman as one model with options."""

from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from cohortcast.sim.age_models.gapc.likelihood import Deaths, Fit, NoMaximumError, maximise
from cohortcast.sim.age_models.gapc.options import Options
from cohortcast.sim.age_models.gapc.structure import Structure
from cohortcast.sim.age_models.registry import AgeModel, Task
from cohortcast.sim.core.arrays import OPEN_AGE, Floats, Ints
from cohortcast.sim.core.factors import Factors, Index
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.surface import year_ranges
from cohortcast.sim.spec.components.mortality import MortalitySpec
from cohortcast.warehouse.errors import UserError
from cohortcast.warehouse.notation import setting
from cohortcast.warehouse.wording import counted

Mask = NDArray[np.bool_]

FEWEST_AGES, FEWEST_YEARS = 5, 7
WIDEST_COHORT_EFFECTS = 1.0  # in the log rate; real cohorts differ by well under 1
PEOPLE = {"female": "women", "male": "men", "all": "both sexes"}


@dataclass(frozen=True)
class GapcFactors(Factors):
    """The age and period effects. Under the logit they give chances of dying, not rates."""

    fits: tuple[Fit, ...] = field(kw_only=True)  # by group; they have the cohort effects


class Gapc(AgeModel[Options]):
    name = "gapc"
    components = ("mortality",)
    options_type = Options
    takes_zeros = takes_counts = is_scored_by_age = True

    def objection(self) -> str | None:
        spec, options = self.spec, self.options
        assert isinstance(spec, MortalitySpec)
        if options.ages[1] - options.ages[0] + 1 < FEWEST_AGES:
            return f"`ages` must be a rising pair that spans at least {FEWEST_AGES} ages"
        if options.period_effect == "free" and not options.age_effect:
            return "a free `period_effect` needs the `age_effect`"
        closes = spec.kannisto_ages or spec.max_age < OPEN_AGE
        if spec.noise or closes or spec.rates != "period" or spec.bounds != (0, 1):
            return (
                "the age model gapc takes period rates, and no noise, bounds, max_age or "
                "kannisto_ages"
            )
        if options.cohort_effect and options.cohort_effect.driver:
            return "the `cohort_effect` takes no driver"
        return None

    def fit(self, task: Task) -> Factors:
        assert task.deaths is not None and task.exposures is not None
        groups, ages = task.rates.groups, self._ages(task)
        self._note_window(task)
        rows = np.isin(task.rates.ages, ages)
        deaths, exposures = task.deaths.values[rows], task.exposures.values[rows]
        link = Link(self.spec.link)
        exposed = exposures + deaths / 2 if link.name == "logit" else exposures
        is_usable = (exposures > 0) & ((exposed >= deaths) | (link.name == "log"))
        has_weight = self._weights(task, ages, is_usable)
        years = task.rates.years
        fits = []
        residuals = np.full(deaths.shape, np.nan)
        for at, group in enumerate(groups):
            age, year = np.nonzero(has_weight[:, at])
            cells = Deaths(link, deaths[age, at, year], exposed[age, at, year])
            structure = Structure(self.options, ages[age], years[year])
            fits.append(fit := self._maximised(structure, cells, ages, group.sex, task))
            crude = cells.observed / cells.exposed
            crude[(crude <= 0) | (crude >= 1) & (link.name == "logit")] = np.nan
            residuals[age, at, year] = link.apply(crude) - structure.predictor(fit.parameters)
        level, loadings, indices = _effects(fits, task)
        if self.spec.start == "observed":
            level = level + np.nan_to_num(residuals[..., -self.spec.start_years :]).mean(axis=-1)
        return GapcFactors(
            "mortality", link, ages, groups, level, loadings, indices, residuals, years,
            fits=tuple(fits),
        )  # fmt: skip

    def _ages(self, task: Task) -> Ints:
        """Those of the spec that have deaths in all groups."""
        assert task.exposures is not None
        first, last = self.options.ages
        ages = task.rates.ages[(task.exposures.values.sum(axis=-1) > 0).all(axis=1)]
        kept: Ints = ages[(ages >= first) & (ages <= last)]
        if len(kept) < FEWEST_AGES or np.ptp(kept) >= len(kept):
            raise UserError(
                f"The model is fitted to the ages {first}-{last}, but {task.past.geo} has deaths "
                f"and exposures at {year_ranges(ages.tolist())}. Choose an unbroken range of them, "
                f"as with {setting('mortality.ages', [60, 84])}."
            )
        if (kept[0], kept[-1]) != (first, last):
            task.past.note(
                "mortality",
                f"The data cover the ages {kept[0]}-{kept[-1]} of the spec's {first}-{last}.",
            )
        return kept

    def _note_window(self, task: Task) -> None:
        first, window, years = self.spec.first_year, self.spec.window, task.rates.years
        if first is not None and window is not None and first < years[0] <= years[-1] - window + 1:
            task.past.note(
                "mortality",
                f"The fit starts in {years[0]}, not {first}, as its window is {window} years. "
                f"{setting('mortality.window', 'unset')} lifts that.",
            )

    def _weights(self, task: Task, ages: Ints, is_usable: Mask) -> Mask:
        """Whether each cell [age, group, year] counts."""
        if unusable := int(np.sum(~is_usable)):
            task.past.note(
                "mortality",
                f"The fit leaves out {counted(unusable, 'cell')} with no exposure, or with more "
                "deaths than lives.",
            )
        born = (task.rates.years - ages[:, None])[:, None]
        clip = self.options.clip_cohorts
        return np.asarray(is_usable & (born >= born.min() + clip) & (born <= born.max() - clip))

    def _maximised(
        self, structure: Structure, cells: Deaths, ages: Ints, sex: str, task: Task
    ) -> Fit:
        who, years = f"{PEOPLE[sex]} in {task.past.geo}", task.rates.years
        span = f"ages {ages[0]}-{ages[-1]} in {years[0]}-{years[-1]}"
        is_whole = len(structure.ages) == len(ages) and len(structure.years) == len(years)
        if not is_whole or len(years) < FEWEST_YEARS or len(cells.observed) <= structure.size:
            raise UserError(
                f"The deaths of {who} at {span} are too few cells for this model, which needs at "
                f"least {FEWEST_YEARS} years. Load more, widen mortality.ages or lower "
                "mortality.clip_cohorts."
            )
        try:
            fit = maximise(structure, cells)
        except NoMaximumError:
            raise UserError(
                f"The fit for {who} at {span} does not converge, so nothing was forecast. "
                f"{_remedy(structure, cells)}"
            ) from None
        g = structure.parts(fit.parameters).g
        if len(g) and np.ptp(g) > WIDEST_COHORT_EFFECTS:
            key, value = ("cohort_trend", False) if structure.is_bilinear else ("window", 30)
            task.past.note(
                "mortality",
                f"The cohort effects of {who} span a factor of {np.exp(np.ptp(g)):,.1f}, which "
                "the other terms must undo. Such a forecast is fragile. "
                f"Try {setting(f'mortality.{key}', value)}.",
            )
        return fit


def _remedy(structure: Structure, cells: Deaths) -> str:
    options, ages, years = structure.options, structure.cell_ages, structure.cell_years
    margins = {"age": ages, "year": years} | (
        {"cohort": years - ages} if options.cohort_effect else {}
    )
    for name, labels in margins.items():
        if empty := sorted(set(labels.tolist()) - set(labels[cells.observed > 0].tolist())):
            return (
                f"Nobody died in the {name} {year_ranges(empty)}. Change mortality.ages or "
                "mortality.clip_cohorts, or choose a model with fewer parameters, such as cbd."
            )
    if structure.is_bilinear and options.cohort_effect and options.cohort_trend:
        return (
            "The data cannot tell a trend in the cohorts from one in the years. Rule out the first "
            f"with {setting('mortality.cohort_trend', False)}, or choose another model."
        )
    return "Choose other ages or years, or a model with fewer parameters, such as cbd."


def _effects(fits: list[Fit], task: Task) -> tuple[Floats, Floats, tuple[Index, ...]]:
    """The level [age, group], the loadings [age, group, index] and the period indices."""
    ages, terms = len(fits[0].structure.ages), fits[0].structure.terms
    level, loadings = np.zeros((ages, len(fits))), np.zeros((ages, len(fits), len(fits), terms))
    indices = []
    for at, (group, fit) in enumerate(zip(task.rates.groups, fits, strict=True)):
        a, _, k, _ = fit.structure.parts(fit.parameters)
        level[: len(a), at], loadings[:, at, at] = a, fit.structure.loadings(fit.parameters)
        indices += [
            Index("mortality", group.label(f"k{number}"), task.rates.years, values)
            for number, values in enumerate(k, start=1)
        ]
    return level, loadings.reshape(ages, len(fits), -1), tuple(indices)
