-- Views index their lists by these numbers, because DuckDB 1.1 pushes no filter through unnest.
-- There are enough for the longest horizon, 150 years, and a century before it.
select range::integer as step
from range(1, 252)
