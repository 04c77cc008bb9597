"""The constants of the regional model. docs/methods/regions.md says how they were chosen."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Settings:
    """They are stored with a run, so that a later release can repeat it."""

    window: int = 25  # years of the past that are read

    # Who moves
    turnover: float = 0.015  # the share that leaves a region of 400,000 for good in a year
    moves_for_good: float = 0.5  # of the moves that are counted; the others are soon undone
    long_half_life: float = 6.0  # years, of the past's weight in the lasting pattern of moves
    recent_half_life: float = 1.0  # and in the pattern that a forecast starts from
    recent_persistence: float = 0.85  # of the difference between the two, from year to year
    lasting_share: float = 0.7  # of the lasting net gain or loss, the part that is kept
    size_elasticity: float = 0.6  # 1% more residents draw so many percent more arrivals
    movers_for_own_ages: float = 100.0  # with so many, an age counts as much as its neighbours

    # Fertility and mortality, as factors on the country's rates
    vital_half_life: float = 3.0
    events_for_own_level: float = 200.0  # with so many, a region counts as much as the country
    fertility_persistence: float = 0.95
    mortality_persistence: float = 0.99
    fertility_volatility: float = 0.015
    mortality_volatility: float = 0.01

    # Shocks to net migration, in units of the region's volatility
    usual_volatility: float = 0.002  # of the net migration rate; it counts as three years of data
    passing_shock: float = 0.6
    passing_persistence: float = 0.6
    lasting_shock: float = 0.25
    lasting_persistence: float = 0.95
    spread_shock: float = 0.25  # lasting too, but in units of how far all regions differ
    age_shock: float = 0.6  # likewise, at each stage of life
    shared_by_like_regions: float = 0.5  # of the shocks' variance
