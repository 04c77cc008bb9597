# The SQL only reshapes public views, so it runs on an export as well as on a warehouse.
#
# What is drawn comes as one row per point: a series and its value. Superset fills the space between
# the series X__yhat_lower and X__yhat_upper, and then draws X__yhat as a line and X as dots. The
# legend lists only X, which is why some series have no values.

- uuid: runs
  table_name: cohortcast_runs_${tag}
  description: The stored simulations. One row per run.
  database_uuid: database
  sql: |
    select
        runs.run,
        runs.created_at,
        concat_ws(
            '. ',
            coalesce(areas.name, runs.geo),
            nullif(runs.label, ''),
            'Model ' || runs.model || ', from 1 January ' || runs.jump_off
            || ' to ' || (runs.jump_off + runs.horizon),
            'Trajectories: ' || format('{:,}', runs.trajectories),
            'Assumed: ' || nullif(
                concat_ws(', ', nullif(runs.assumptions, ''), nullif(runs.assumption_table, '')), ''
            )
        ) as description
    from runs
    left join areas on runs.geo = areas.geo
  columns:
    - &run {column_name: run, type: VARCHAR, verbose_name: Run}
    - {column_name: created_at, type: TIMESTAMP, verbose_name: Stored (UTC)}
    - {column_name: description, type: VARCHAR, verbose_name: Description}
  metrics:
    - {metric_name: stored, expression: max(created_at)}

- uuid: years
  table_name: cohortcast_years_${tag}
  description: The choices of the year filter. One row per run and year.
  database_uuid: database
  sql: |
    select run, unnest(generate_series(jump_off, jump_off + horizon)) as chosen_year from runs
  columns:
    - *run
    # Not called year, so that the year filter leaves the charts over time alone.
    - &chosen_year {column_name: chosen_year, type: INTEGER, verbose_name: Year}

- uuid: policies
  table_name: cohortcast_policies_${tag}
  description: The choices of the policy filter. One row per run and policy.
  database_uuid: database
  sql: |
    select run, policy from run_policies
  columns:
    - *run
    - &policy {column_name: policy, type: VARCHAR, verbose_name: Policy}

- uuid: fans
  table_name: cohortcast_fans_${tag}
  description: Observations and forecasts. One row per run, indicator, year and series.
  database_uuid: database
  sql: |
    select
        run,
        indicator,
        make_date(year, 1, 1) as year,
        unnest([
            'Median',
            '80% interval', '80% interval__yhat_lower', '80% interval__yhat_upper',
            '95% interval', '95% interval__yhat_lower', '95% interval__yhat_upper'
        ]) as series,
        unnest([median, null, lower_80, upper_80, null, lower_95, upper_95]) as value
    from forecast_quantiles
    union all
    select
        runs.run,
        observed.indicator,
        make_date(observed.year, 1, 1) as year,
        unnest(['Observed', 'Observed__yhat']) as series,
        unnest([observed.value, null]) as value
    from runs
    inner join observed_indicators as observed on runs.geo = observed.geo
    where observed.year between runs.jump_off - 75 and runs.jump_off + runs.horizon
  columns:
    - *run
    - {column_name: indicator, type: VARCHAR, verbose_name: Indicator}
    # A date, because Superset draws bands wrongly over an axis of numbers.
    - &year {column_name: year, type: DATE, is_dttm: true, verbose_name: Year}
    - &series {column_name: series, type: VARCHAR, verbose_name: Series}
    - &value {column_name: value, type: DOUBLE, verbose_name: Value, groupby: false}
  metrics: &one_value
    - metric_name: one_value
      description: The value of a single row. It refuses to combine several.
      expression: >-
        case when count(*) > 1
        then error('Quantiles cannot be added or averaged. Choose one run, and one row for each point.')
        else max(value) end

- uuid: pyramid
  table_name: cohortcast_pyramid_${tag}
  description: Persons on 1 January, with men negative. One row per run, year, age and series.
  database_uuid: database
  sql: |
    with sides as (
        select
            *,
            case sex when 'male' then 'Men' else 'Women' end as side,
            case sex when 'male' then -1 else 1 end as direction
        from population_quantiles
    )

    select
        run,
        year as chosen_year,
        age,
        side || unnest([
            '',
            ', 80%__yhat_lower', ', 80%__yhat_upper',
            ', 95%__yhat_lower', ', 95%__yhat_upper'
        ]) as series,
        direction * unnest(
            case sex
                when 'male' then [median, upper_80, lower_80, upper_95, lower_95]
                else [median, lower_80, upper_80, lower_95, upper_95]
            end
        ) as value
    from sides
  columns:
    - *run
    - *chosen_year
    - {column_name: age, type: INTEGER, verbose_name: Age}
    - *series
    - *value
  metrics: *one_value

- uuid: pensions
  table_name: cohortcast_pensions_${tag}
  description: Pension results as fractions. One row per run, measure, policy, year and series.
  database_uuid: database
  sql: |
    with results as (
        select run, 'premium_rate' as measure, policy, year, median, lower_80, upper_80
        from premium_rates
        union all
        select run, 'benefit_level' as measure, policy, year, median, lower_80, upper_80
        from benefit_levels
    )

    select
        run,
        measure,
        policy,
        make_date(year, 1, 1) as year,
        policy || unnest(['', '__yhat', '__yhat_lower', '__yhat_upper']) as series,
        unnest([null, median, lower_80, upper_80]) as value
    from results
  columns:
    - *run
    - &measure {column_name: measure, type: VARCHAR, verbose_name: Measure}
    - *policy
    - *year
    - *series
    - *value
  metrics: *one_value

- uuid: pension_table
  table_name: cohortcast_pension_table_${tag}
  description: >-
    Pension results as fractions. One row per run, measure, policy and year. Quantiles do not add up.
  database_uuid: database
  sql: |
    select
        run, 'premium_rate' as measure, policy, year as chosen_year,
        median, lower_80, upper_80, lower_95, upper_95
    from premium_rates
    union all
    select
        run, 'benefit_level' as measure, policy, year as chosen_year,
        median, lower_80, upper_80, lower_95, upper_95
    from benefit_levels
  columns:
    - *run
    - *measure
    - *policy
    - *chosen_year
    - {column_name: median, type: DOUBLE, verbose_name: Median}
    - {column_name: lower_80, type: DOUBLE, verbose_name: 80% from}
    - {column_name: upper_80, type: DOUBLE, verbose_name: 80% to}
    - {column_name: lower_95, type: DOUBLE, verbose_name: 95% from}
    - {column_name: upper_95, type: DOUBLE, verbose_name: 95% to}

- uuid: cautions
  table_name: cohortcast_cautions_${tag}
  description: What to know before using a run, the gravest first. One row per run and statement.
  database_uuid: database
  sql: |
    with limits as (
        select
            run,
            unnest([
                case when trajectories = 1 then
                    'This run is a single path. Its line is not a median, and it has no intervals.'
                end,
                case when not has_cells then
                    'This run stores no population by age, so it has no pyramid and no pensions.'
                end,
                case when json_extract_string(spec, '$.mortality.unisex') = 'true' then
                    'The model has one life table for both sexes, but they are observed apart.'
                end
            ]) as statement
        from runs
    )

    select run, position, 'FAILED CHECK' as kind, detail as statement
    from run_checks
    where not passed
    union all
    select run, 1000, 'Limit', statement
    from limits
    where statement is not null
    union all
    select
        run,
        2000,
        'Checks',
        count(*) filter (where passed) || ' passed, '
        || count(*) filter (where not passed) || ' failed and '
        || count(*) filter (where passed is null) || ' could not be made. '
        || 'The last tab has all checks and notes.'
    from run_checks
    group by run
    union all
    select run, 3000 + position, 'Note', component || ': ' || note
    from run_notes
    where not is_routine
  columns: &statements
    - *run
    - {column_name: position, type: INTEGER, verbose_name: Position}
    - {column_name: kind, type: VARCHAR, verbose_name: Kind}
    - {column_name: statement, type: VARCHAR, verbose_name: Statement}

- uuid: pension_notes
  table_name: cohortcast_pension_notes_${tag}
  description: Why a policy has no results, and what to know about them. One row per run and text.
  database_uuid: database
  sql: |
    with remarks as (
        select run, geo, policy, 1 as position, 'NO RESULTS' as kind, problem as remark
        from policy_problems
        union all
        select run, geo, policy, 2, 'Note', note
        from policy_notes
        where topic not in ('subsidy', 'replacement_rate', 'outlay')  -- These are not drawn.
    )

    select
        runs.run,
        remarks.position,
        remarks.kind,
        string_agg(remarks.policy, ', ' order by remarks.policy)
        || ': ' || remarks.remark as statement
    from runs
    inner join remarks
        on runs.run = coalesce(remarks.run, runs.run) and runs.geo = coalesce(remarks.geo, runs.geo)
    group by runs.run, remarks.position, remarks.kind, remarks.remark
    union all
    select
        run,
        3,
        'Unit',
        'The premium rate is that of employer and employee together. The benefit level is the '
        || 'pension relative to wages: 100% at the start, or under german_law at a level before '
        || 'tax of 48%.'
    from runs
  columns: *statements

- uuid: record
  table_name: cohortcast_record_${tag}
  description: All checks, notes and sources. One row per run and statement.
  database_uuid: database
  sql: |
    select
        run,
        position,
        case when passed then 'Passed' when not passed then 'FAILED CHECK' else 'Not checked' end
            as kind,
        detail as statement
    from run_checks
    union all
    select run, 1000 + position, 'Note', component || ': ' || note
    from run_notes
    union all
    select run_sources.run, 2000, 'Source', concat_ws(': ', run_sources.source, data_sources.credit)
    from run_sources
    left join data_sources on run_sources.source = data_sources.source
    where run_sources.source != 'residual'
  columns: *statements
