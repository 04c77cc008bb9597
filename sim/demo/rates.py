"""The true death and birth rates and the expected migrants, before chance has its say."""

import numpy as np

from cohortcast.sim.demo.parameters import AGES, Country, Floats, MigrantGroup, World


def death_rates(world: World, country: Country) -> Floats:
    """Central death rates by year, sex and age."""
    mortality = world.mortality
    deviation = mortality.deviation.draw(world.stream(f"deviation {country.geo}"), world.years.size)
    index = _common_index(world) + (country.mortality_offset + deviation)[:, None]
    sexes = (mortality.female, mortality.male)
    a = np.array([np.interp(AGES, mortality.ages, sex.a) for sex in sexes])
    b = np.array([np.interp(AGES, mortality.ages, sex.b_per_thousand) for sex in sexes]) / 1000
    return np.asarray(np.exp(a + b * index[:, :, None]))


def _common_index(world: World) -> Floats:
    """A random walk by year and sex, tied down so that the published years show the drift."""
    mortality, years = world.mortality, world.years
    sexes = (mortality.female, mortality.male)
    shared, *own = world.stream("mortality").standard_normal((3, years.size))
    weight = mortality.shock_correlation
    shocks = (np.sqrt(weight) * shared + np.sqrt(1 - weight) * np.array(own)).T
    published = years >= world.first_year
    shocks = (shocks - shocks[published].mean(axis=0)) * published[:, None]
    walk = np.cumsum(shocks * [sex.shock_sd for sex in sexes], axis=0)
    elapsed = np.maximum(years, mortality.decline_starts) - mortality.index_zero_year
    return np.asarray(walk + np.outer(elapsed, [sex.drift for sex in sexes]))


def birth_rates(world: World, country: Country) -> Floats:
    """Births per woman by year and completed age."""
    fertility, years = world.fertility, world.years
    trend = fertility.tfr(years)
    noise = fertility.logit_noise.draw(world.stream(f"fertility {country.geo}"), years.size)
    odds = trend / (fertility.tfr_bound - trend) * np.exp(noise)
    tfr = fertility.tfr_bound * odds / (1 + odds)

    youngest, oldest = fertility.mothers
    low, high = fertility.schedule_span
    position = (AGES[youngest : oldest + 1] + 0.5 - low) / (high - low)
    mean = ((fertility.mean_age(years) - low) / (high - low))[:, None]
    concentration = mean * (1 - mean) / (fertility.age_sd(years)[:, None] / (high - low)) ** 2 - 1
    shape = position ** (mean * concentration - 1) * (1 - position) ** (
        (1 - mean) * concentration - 1
    )

    rates = np.zeros((years.size, AGES.size))
    rates[:, youngest : oldest + 1] = tfr[:, None] * shape / shape.sum(axis=1, keepdims=True)
    return rates


def expected_migrants(world: World) -> tuple[Floats, Floats]:
    """Arrivals and departures by year, nationality group, sex and age reached."""
    arrivals, departures = [], []
    for name, group in world.migration.groups.items():
        arriving, leaving = _yearly_flows(world, name, group)
        sexes = np.array([1 - group.men, group.men])
        leaving_age = group.peak_age + world.migration.departure_delay
        arrivals.append(np.einsum("y,s,a->ysa", arriving, sexes, _age_profile(group.peak_age)))
        departures.append(np.einsum("y,s,a->ysa", leaving, sexes, _age_profile(leaving_age)))
    return np.stack(arrivals, axis=1), np.stack(departures, axis=1)


def _yearly_flows(world: World, name: str, group: MigrantGroup) -> tuple[Floats, Floats]:
    migration, years = world.migration, world.years
    random = world.stream(f"migration {name}")
    trend = np.exp(group.growth * (years - migration.registered_from)) * (years >= migration.opens)
    cycle = group.cycle * np.cos(2 * np.pi * (years - migration.cycle_peak) / migration.cycle_years)
    # Much of the slow noise is common to both directions: those who come also go.
    turnover = migration.arrival_noise.draw(random, years.size)
    leaving_noise = migration.departure_noise.draw(random, years.size)
    arriving = group.arrivals * trend * migration.early_arrivals(years) * np.exp(cycle + turnover)
    leaving = group.departures * trend * np.exp((turnover + leaving_noise) / 2)
    for crisis in migration.crises:
        since = years - crisis.year
        wave = (since >= 0) * migration.crisis_decay ** np.abs(since)
        extra = crisis.extra_arrivals.get(name, 0) * wave
        arriving += extra
        leaving[1:] += migration.crisis_return * extra[:-1]
    return arriving, leaving


def _age_profile(peak_age: float) -> Floats:
    """A Rogers-Castro schedule: children with their parents, a labour peak, a fading rest."""
    children = 0.25 * np.exp(-0.09 * AGES)
    workers = 2.0 * np.exp(-0.09 * (AGES - peak_age + 3) - np.exp(-0.35 * (AGES - peak_age + 3)))
    profile = (children + workers + 0.03) / (1 + np.exp((AGES - 76) / 4))
    profile[0] /= 2  # those born during the year have half of it to move in
    return np.asarray(profile / profile.sum())
