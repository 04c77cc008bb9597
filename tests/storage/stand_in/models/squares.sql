{{ config(materialized='draft_table') }}
select n, n * n as square from {{ source('raw', 'numbers') }}
