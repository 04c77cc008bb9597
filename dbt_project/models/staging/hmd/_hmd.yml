sources:
  - name: raw
    tables:
      - name: hmd

models:
  - name: stg_hmd__observations
    description: >
      The Human Mortality Database, at the grain of stg_observations. Deaths by Lexis triangle
      appear under both kinds of age.
