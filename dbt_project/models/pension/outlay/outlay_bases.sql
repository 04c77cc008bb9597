{% set reach = 5 %}

-- The figure on file that is nearest to a policy's base year, within {{ reach }} years.
with figures as (
    select
        settings.run,
        settings.geo,
        settings.policy,
        settings.jump_off,
        settings.base_outlay_share,
        case
            when settings.rule = 'german_law' then settings.accounts_year else settings.jump_off
        end as base_year,
        on_file.year as figure_year,
        on_file.value as figure
    from {{ ref('pension_checks') }} as settings
    left join {{ ref('pension_calibration') }} as on_file
        on settings.geo = on_file.geo and on_file.figure = 'outlay_share'
    where settings.fault is null
    qualify
        row_number() over (
            partition by settings.run, settings.policy
            order by abs(on_file.year - base_year), on_file.year
        ) = 1
),

carried as (
    select
        figures.run,
        figures.geo,
        figures.policy,
        figures.jump_off,
        case when sides.is_base then figures.base_year else figures.figure_year end as year
    from figures
    cross join (values (true), (false)) as sides (is_base)
    where
        figures.base_outlay_share is null
        and abs(figures.figure_year - figures.base_year) between 1 and {{ reach }}
),

cells as (
    {{ forecast_cells_by_age(pension_ages().entry) }}
),

-- Before the jump-off, the population is the observed one. After it, it is all trajectories'.
persons as (
    select
        carried.*,
        population.age,
        population.persons
    from carried
    inner join {{ ref('population') }} as population
        on carried.geo = population.geo and carried.year = population.year
    where carried.year < carried.jump_off and population.age >= {{ pension_ages().entry }}
    union all
    select
        carried.*,
        cells.age,
        cells.persons
    from carried
    inner join cells on carried.run = cells.run and carried.year = cells.year
),

ratios as (
    select
        persons.run,
        persons.policy,
        persons.year,
        sum(persons.persons) / nullif(
            sum(persons.persons * {{ pension_share_below('law.retirement_age', 'persons.age') }}), 0
        ) - 1 as ratio
    from persons
    inner join {{ ref('pension_law') }} as law on persons.geo = law.geo and persons.year = law.year
    group by persons.run, persons.policy, persons.year
)

-- Another year's figure is carried to the base year with pensioners per person of working age.
select
    figures.run,
    figures.geo,
    figures.policy,
    figures.base_year,
    coalesce(figures.base_outlay_share, case
        when figures.figure_year = figures.base_year then figures.figure
        else figures.figure * base.ratio / nullif(known.ratio, 0)
    end) as base_share
from figures
left join ratios as base
    on figures.run = base.run and figures.policy = base.policy and figures.base_year = base.year
left join ratios as known
    on
        figures.run = known.run
        and figures.policy = known.policy
        and figures.figure_year = known.year
