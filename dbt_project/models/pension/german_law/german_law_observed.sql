with shares as (
    select
        population.year,
        population.persons,
        employment.employment_rates[population.age + 1] as employment_rate,
        {{ pension_share_below('law.retirement_age', 'population.age') }} as working
    from {{ ref('population') }} as population
    inner join {{ ref('pension_law') }} as law
        on population.geo = law.geo and population.year = law.year
    left join {{ ref('pension_employment') }} as employment
        on
            population.geo = employment.geo
            and population.sex = employment.sex
            and population.year between employment.first_year and employment.last_year
    where population.geo = 'DEU' and population.age >= {{ pension_ages().entry }}
)

select
    year,
    sum(persons * working) as working_age,
    sum(persons * working * employment_rate) as employed,
    sum(persons * (1 - working)) as pensioners
from shares
group by year
