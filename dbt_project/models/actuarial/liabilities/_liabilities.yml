anchors:
  - &portfolio {name: portfolio, description: Name of the valuation within its run.}
  - &run {name: run, description: "{{ doc('forecast_run') }}"}
  - &trajectory {name: trajectory, description: "{{ doc('forecast_trajectory') }}"}
  - &sex {name: sex, description: "Sex, which is female or male."}
  - &year {name: year, description: The year on whose 1 January the pensions are paid.}
  - &members {name: members, description: Members (persons).}
  - &pensions {name: pensions, description: Sum of their yearly pensions (unit of the members' table).}

models:
  - name: portfolios
    description: >
      This view lists the valuations that `cohortcast value` stored. It has one row per portfolio
      and run.
    columns:
      - *portfolio
      - *run
      - {name: geo, description: "{{ doc('forecast_geo') }}"}
      - {name: year, description: The valuation is on 1 January of this year.}
      - *members
      - *pensions
      - {name: discounting, description: "flat, curve, or own_yields for each trajectory's own."}
      - {name: rate, description: "The rate of interest, if it is flat (fraction per year)."}
      - {name: notes, description: "The basis, and every fallback that it met (text, one per line)."}
      - {name: version, description: Version of cohortcast that made the valuation.}
      - {name: created_at, description: When it was stored (UTC).}

  - name: portfolio_members
    description: >
      This view lists a fund's members as they were grouped on loading. It has one row per
      portfolio, run and group.
    columns:
      - *portfolio
      - *run
      - *sex
      - {name: birth_year, description: Year of birth.}
      - {name: start_age, description: Age at which a deferred pension starts; NULL if it is in payment.}
      - {name: indexation, description: Yearly rise of the pension (fraction).}
      - {name: partner_share, description: The surviving partner's pension over the member's (fraction).}
      - *members
      - *pensions

  - name: portfolio_mortality
    description: >
      This view compares the fund's mortality with the area's. It has one row per portfolio, run,
      sex and age.
    columns:
      - *portfolio
      - *run
      - *sex
      - {name: age, description: Age in completed years. 110 stands for 110 and over.}
      - {name: factor, description: The fund's death rate over the area's (ratio).}
      - name: credibility
        description: The weight of the fund's own deaths at these ages; NULL if the factor was given (fraction).

  - name: liability_trajectories
    description: >
      This view holds the value of all future pensions at the jump-off. It has one row per
      portfolio, run and trajectory.
    columns:
      - *portfolio
      - *run
      - *trajectory
      - name: present_value
        description: With all risks, among them the chance of who dies when (unit of the pensions).
      - name: expected_value
        description: The discounted cash flows of the trajectory, without chance (unit of the pensions).
      - name: shocked_value
        description: As expected_value, with all death rates 20% lower (unit of the pensions).

  - name: liability_quantiles
    description: >
      This view gives the distribution of present_value in liability_trajectories. It has one row
      per portfolio and run.
    columns:
      - *portfolio
      - *run
      - name: quantile_99_5
        description: The 0.995 quantile over the whole run-off (unit of the pensions).
      - {name: best_estimate, description: The mean of expected_value (unit of the pensions).}
      - name: shocked_value
        description: The best estimate with all death rates 20% lower (unit of the pensions).

  - name: liability_risks
    description: >
      This view shows what each risk adds to the best estimate. It has one row per portfolio, run
      and risk.
    columns:
      - *portfolio
      - *run
      - name: risk
        description: >
          trend (the area's future mortality), interest (own yields), level (an estimated factor),
          chance (who dies when), all (these together), or standard_shock (20% lower death rates).
      - {name: std_dev, description: Standard deviation of the present value from this risk (unit of the pensions).}
      - {name: variance_share, description: Its share in the sum of the four single variances (fraction).}
      - name: margin
        description: The 99.5% quantile less the mean, or the cost of the shock (unit of the pensions).
      - {name: relative_margin, description: The margin over the best estimate (fraction).}

  - name: cash_flow_trajectories
    description: >
      This view holds the pensions that a fund has to pay in each year. It has one row per
      portfolio, run, trajectory and year.
    columns:
      - *portfolio
      - *run
      - *trajectory
      - *year
      - name: cash_flow
        description: Expected at the trajectory's death rates, without chance (unit of the pensions).

  - name: cash_flow_quantiles
    description: >
      This view gives the distribution of cash_flow in cash_flow_trajectories, which leaves out
      chance. It has one row per portfolio, run and year.
    columns: [*portfolio, *run, *year]
