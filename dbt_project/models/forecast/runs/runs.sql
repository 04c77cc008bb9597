select
    run,
    geo,
    model,
    jump_off,
    horizon,
    trajectories,
    seed,
    spec,
    assumptions,
    version,
    input_fingerprint,
    has_cells,
    has_economy,
    rate_sample,
    created_at
from {{ source('sim', 'runs') }}
