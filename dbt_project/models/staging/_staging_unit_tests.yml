unit_tests:
  - name: lexis_triangles_sum_to_both_kinds_of_age
    model: stg_hmd__observations
    given:
      - input: source('raw', 'hmd')
        format: csv
        rows: |
          file_id,year,series,age,cohort,value
          1,2000,deaths,0,2000,10
          1,2000,deaths,0,1999,1
          1,2000,deaths,1,1999,4
          1,2000,deaths,109,1890,2
          1,2000,deaths,110+,,5
    expect:
      format: csv
      rows: |
        age_kind,age_from,age_to,value
        completed,0,0,11
        completed,1,1,4
        completed,109,109,2
        completed,110,,5
        reached,0,0,10
        reached,1,1,5
        reached,110,,7

  - name: destatis_dates_territory_parts_and_units
    model: stg_destatis__observations
    given:
      - input: source('raw', 'destatis')
        format: csv
        rows: |
          file_id,area,year,day,series,scale,sex,age,citizenship,part,value
          1,DEU,1989,12-31,population,1,male,85+,TOTAL,,7
          1,DEU,1990,12-31,population,1,male,85+,TOTAL,,9
          1,DEU,1990,06-30,population,1,male,85+,TOTAL,,8
          2,DEU,1980,,births,1,all,30,TOTAL,first,20
          2,DEU,1980,,births,1,all,30,TOTAL,later,22
          3,DEU,2020,,births_per_1000_women,0.001,all,30,TOTAL,,125
          4,DEU,2020,,employed,1000,male,20-24,TOTAL,,3
          4,DEU,2020,,household_population,1000,male,20-24,TOTAL,,4
    expect:
      format: csv
      rows: |
        geo,year,measure,age_kind,age_from,age_to,value
        DEU-W,1990,population,completed,85,,7
        DEU,1991,population,completed,85,,9
        DEU,1990,population_midyear,completed,85,,8
        DEU,1980,births,reached,30,30,42
        DEU,2020,asfr,reached,30,30,0.125
        DEU,2020,employed,completed,20,24,3000
        DEU,2020,employment_rate,completed,20,24,0.75

  - name: eurostat_gives_each_year_once
    model: stg_eurostat__observations
    given:
      - input: ref('eurostat_datasets')
        rows: [{dataset: flows, measure: immigrants, age_kind: completed, scale: 1}]
      - input: source('raw', 'eurostat')
        format: csv
        rows: |
          file_id,area,year,series,agedef,age,value
          1,DE,1990,flows,REACH,30,60
          1,DE_TOT,1990,flows,REACH,30,80
          1,DE,1991,flows,REACH,30,81
          1,DE_TOT,1991,flows,REACH,30,81
          1,NLD,2000,flows,COMPLET,30,50
          1,NLD,2000,flows,REACH,unknown,50
          1,NLD,2001,flows,COMPLET,30,52
          1,NLD,2001,flows,REACH,30,51
    expect:
      format: csv
      rows: |
        geo,year,age_kind,value
        DEU-W,1990,reached,60
        DEU,1990,reached,80
        DEU,1991,reached,81
        NLD,2000,completed,50
        NLD,2001,reached,51

  - name: citizenships_sum_to_groups_and_foreigners_are_the_rest
    model: stg_nationality_groups
    given:
      - input: ref('citizenship_groups')
        format: csv
        rows: |
          citizenship,nationality
          TOTAL,all
          NAT,national
          FOR,foreign
          POL,eu
          CHE,eu
          STLS,unknown
      - input: ref('stg_destatis__observations')
        rows: []
      - input: ref('stg_eurostat__observations')
        format: csv
        rows: |
          file_id,measure,citizenship,value
          1,immigrants,TOTAL,100
          1,immigrants,NAT,30
          1,immigrants,FOR,65
          1,immigrants,POL,60
          1,immigrants,CHE,5
          1,immigrants,STLS,5
          2,employment_rate,TOTAL,0.7
          2,employment_rate,NAT,0.75
          2,employment_rate,FOR,0.5
          3,deaths,TOTAL,9
    expect:
      format: csv
      rows: |
        measure,nationality,value
        immigrants,all,100
        immigrants,national,30
        immigrants,foreign,70
        immigrants,eu,65
        immigrants,unknown,5
        employment_rate,all,0.7
        employment_rate,national,0.75
        employment_rate,foreign,0.5
        deaths,all,9

  - name: un_thousands_and_sex_ratio
    model: stg_wpp__observations
    given:
      - input: source('raw', 'wpp')
        format: csv
        rows: |
          file_id,area,year,series,sex,age,value
          1,KEN,2020,births,all,all,4.1
          1,KEN,2020,srb,all,all,105
          2,KEN,2020,asfr,all,25,250
          3,KEN,2020,population_1_july,male,100+,0.012
    expect:
      format: csv
      rows: |
        measure,sex,value
        births,all,4100
        births,male,2100
        births,female,2000
        asfr,all,0.25
        population_midyear,male,12
