{{ config(materialized='ephemeral') }}

select * from {{ ref('int_stocks') }}
union all by name
select * from {{ ref('int_filled_stocks') }}
union all by name
select * from {{ ref('int_january_stocks') }}
