"""The age model `moving`: the TFR, spread over the ages by a pattern that follows `timing`."""

from dataclasses import dataclass

import numpy as np

from cohortcast.sim.age_models.moving.episodes import LONGEST, Episodes, Mask
from cohortcast.sim.age_models.moving.history import History, held_back
from cohortcast.sim.age_models.moving.inputs import is_observed_by_age, women_behind
from cohortcast.sim.age_models.moving.options import Options, StandardSpec, TimingSpec
from cohortcast.sim.age_models.moving.pattern import Pattern, smooth_departure
from cohortcast.sim.age_models.registry import AgeModel, Task
from cohortcast.sim.age_models.total import NEEDS_IDENTITY
from cohortcast.sim.core.arrays import Floats, Ints
from cohortcast.sim.core.factors import Factors, Index, Paths, add_noise
from cohortcast.sim.core.links import Link
from cohortcast.sim.core.streams import Streams
from cohortcast.sim.core.surface import Surface, year_ranges
from cohortcast.sim.spec.index import IndexSpec

TIMING = "timing"
# The starting pattern takes the latest years until they hold so many births, or are so many.
ENOUGH_BIRTHS, MOST_YEARS = 5000, 15


@dataclass(frozen=True, kw_only=True)
class MovingFactors(Factors):
    """`loadings` say how the rates respond at the start; the response changes as they move."""

    pattern: Pattern
    timing: TimingSpec
    held_at_jump_off: float
    own_persistence: float
    years_since: int  # from the last observed year to the jump-off

    def rates(self, paths: Paths, streams: Streams, years: slice, from_row: int = 0) -> Floats:
        series = np.stack([paths[index.full_name][: years.stop] for index in self.indices])
        by_group, totals = series[:-1], series[:-1].sum(axis=0)
        mean_ages = series[-1] - held_back(totals, self.timing, self.held_at_jump_off)
        own = self.own_persistence ** np.maximum(self.years_since + np.arange(len(totals)), 0)
        shares = self.pattern.shares(mean_ages[years], totals[years], own[years, None])
        rates: Floats = shares[from_row:, None] * by_group[:, years]
        if self.noise is not None:
            add_noise(rates, self.noise[from_row:], streams, f"{self.component}/{years.start}")
        return rates


class MovingPattern(AgeModel[Options]):
    name = "moving"
    components = ("fertility",)
    few_births = "modelled"
    options_type = Options

    def objection(self) -> str | None:
        if self.options.standard is None or self.options.timing is None:
            return "the age model moving needs the tables `standard` and `timing`"
        return NEEDS_IDENTITY if self.spec.link != "identity" else None

    def index_spec(self, name: str) -> IndexSpec:
        if name == TIMING and name not in self.spec.indices:
            return IndexSpec(process="structural", structural=self.options.timing)
        return super().index_spec(name)

    def fit(self, task: Task) -> Factors:
        surface, standard, timing = task.rates, self.options.standard, self.options.timing
        assert standard is not None and timing is not None
        years, rates, jump_off = surface.years, surface.values.sum(axis=1), task.past.jump_off
        women = women_behind(surface, self.spec, task.past)
        history = History.of(surface.ages, years, rates, women)
        episodes = Episodes.of(history)
        _note_episodes(episodes, task)
        is_ordinary = is_observed_by_age(surface, self.spec, task.past)
        is_ordinary &= ~episodes.over & ~episodes.under_way

        every_year = np.arange(years[0], max(years[-1], jump_off) + 1)
        held = held_back(np.interp(every_year, years, history.totals), timing)
        totals = self._totals(surface, history, episodes.over)
        mean_ages = Index(
            "fertility", TIMING, years, history.mean_ages + held[years - years[0]],
            sampling_variances=np.where(is_ordinary, history.mean_age_variances, np.inf),
        )  # fmt: skip

        chosen = self._pattern_years(task, is_ordinary, (rates * women).sum(axis=0))
        pattern = self._pattern(surface.ages, rates[:, chosen], women[:, chosen], standard)
        by_group = np.stack([index.values for index in totals])
        shares = pattern.shares(history.mean_ages, history.totals)
        residuals = surface.values - shares[:, None] * by_group
        return MovingFactors(
            "fertility", Link(), surface.ages, surface.groups, np.zeros(residuals.shape[:2]),
            _loadings(pattern, history.mean_ages[-1], by_group[:, -1]), (*totals, mean_ages),
            residuals, years, residuals.std(axis=-1) if self.spec.noise else None,
            pattern=pattern,
            timing=timing,
            held_at_jump_off=float(np.interp(jump_off, every_year, held)),
            own_persistence=standard.own_persistence,
            years_since=jump_off - int(years[-1]),
        )  # fmt: skip

    def _totals(self, surface: Surface, history: History, is_episode: Mask) -> list[Index]:
        by_group = surface.values.sum(axis=0) + 1e-30
        indices = []
        for group, share in zip(surface.groups, by_group / by_group.sum(axis=0), strict=True):
            name = group.label("total")
            values = share * history.totals
            if self.index_spec(name).transform == "log":
                # With half a birth more, the log of a count is unbiased, and exists for none.
                values = values + history.one_birth / 2
            variances = history.relative_variances / share.mean() * np.maximum(values, 1e-9) ** 2
            variances[is_episode] = np.inf
            indices.append(
                Index("fertility", name, surface.years, values, sampling_variances=variances)
            )
        return indices

    def _pattern_years(self, task: Task, is_ordinary: Mask, births: Floats) -> Ints:
        """The places of the latest years that were no shock."""
        years = task.rates.years
        if self.spec.start == "observed":
            return np.arange(len(years))[-self.spec.start_years :]
        is_usable = is_ordinary & (births > 0)
        latest = np.flatnonzero(is_usable if is_usable.any() else births)[::-1]
        needed = min(int(np.searchsorted(births[latest].cumsum(), ENOUGH_BIRTHS)) + 1, MOST_YEARS)
        chosen = latest[: max(needed, self.options.shape_years or 1)][::-1]
        if (count := births[chosen].sum()) < ENOUGH_BIRTHS:
            task.past.note(
                "fertility",
                f"The mothers' ages rest on {count:,.0f} births in "
                f"{year_ranges(years[chosen].tolist())}, so they borrow from a standard pattern.",
            )
        return chosen

    def _pattern(self, ages: Ints, rates: Floats, women: Floats, spec: StandardSpec) -> Pattern:
        births, women = (rates * women).sum(axis=1), women.sum(axis=1)
        pooled = births / np.maximum(women, 1e-30)
        total, standard = pooled.sum(keepdims=True), Pattern.standard(ages, spec)
        usual = standard.shares((ages + 0.5) @ pooled / total, total)[:, 0].astype(float)
        if self.spec.start == "observed":
            return standard.departing_by(np.log(np.maximum(pooled / total, 1e-12) / usual))
        expected = usual * women * births.sum() / (usual @ women)
        return standard.departing_by(smooth_departure(ages, births, expected, spec))


def _loadings(pattern: Pattern, mean_age: float, totals: Floats) -> Floats:
    """[age, group, index]: what a child more of each total, and a year later, add to the rates."""
    mean_ages = mean_age + np.array([-0.5, 0, 0.5])
    earlier, now, later = pattern.shares(mean_ages, totals.sum(keepdims=True)).T
    by_total = np.multiply.outer(now, np.eye(len(totals)))
    return np.dstack([by_total, np.outer(later - earlier, totals)])


def _note_episodes(episodes: Episodes, task: Task) -> None:
    years = task.rates.years
    if episodes.over.any():
        task.past.note(
            "fertility",
            f"Births in {year_ranges(years[episodes.over].tolist())} stand out from the years "
            "before and after, so they shape neither the level nor the mothers' ages.",
            routine=not episodes.over[-LONGEST:].any(),
        )
    if episodes.under_way.any():
        task.past.note(
            "fertility",
            f"Births in {year_ranges(years[episodes.under_way].tolist())} break with the years "
            "before, in number and in age, so the mothers' ages are forecast from before them.",
        )
