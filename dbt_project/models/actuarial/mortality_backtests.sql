select
    model,
    geo,
    jump_off,
    horizon,
    trajectories,
    seed,
    spec,
    notes,
    version,
    created_at
from {{ source('mortality_backtest', 'mortality_fits') }}
