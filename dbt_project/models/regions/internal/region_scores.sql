with cases as (
    select
        * replace (unnest(['all', size_class]) as size_class),
        age_from is null as is_total
    from query_table(cases_table)
    where observed >= 1
)

select
    area,
    division,
    model,
    data,
    size_class,
    horizon,
    count(*) filter (where is_total) as cases,
    avg(abs(error)) filter (where is_total) as error,
    avg(abs(baseline_error)) filter (where is_total) as baseline_error,
    sum(abs(error)) filter (where is_total)
    / nullif(sum(abs(baseline_error)) filter (where is_total), 0) as relative_error,
    avg(abs(error)) filter (where not is_total) as age_error,
    sum(abs(error)) filter (where not is_total)
    / nullif(sum(abs(baseline_error)) filter (where not is_total), 0) as relative_age_error,
    avg(inside_80::integer) filter (where is_total) as coverage_80,
    avg(inside_95::integer) filter (where is_total) as coverage_95,
    avg(inside_80::integer) filter (where not is_total) as age_coverage_80
from cases
group by area, division, model, data, size_class, horizon
order by
    area, division, model, data, size_class != 'all',
    min(min(size)) over (partition by size_class), horizon
