seeds:
  - name: area_codes
    description: >
      One row per known area: the countries of ISO 3166-1, Kosovo, the parts that publishers
      report, and the synthetic areas. A user's own codes need no row. The division is that
      of a region among those that make up its parent.
    config:
      column_types: {geo: varchar, name: varchar, parent: varchar, division: varchar}

  - name: area_aliases
    description: >
      One row per spelling of an area, in lower case: ISO alpha-2 and alpha-3, the codes of HMD,
      HFD and Eurostat, and English and German names.
    config:
      column_types: {alias: varchar, geo: varchar}

  - name: citizenship_groups
    description: >
      One row per citizenship, with its group after Vanella and Deschermeier (2020). `eu` is the
      European Union and the Schengen states as of 2024, in all years, so that no enlargement
      shifts a series. An area's own citizens are `national`, whatever their country's row says.
      Besides countries there are all, own and foreign citizens (TOTAL, NAT, FOR), the stateless,
      unknown and recognised non-citizens (STLS, UNK, RNC), and the rest of each continent.
    config:
      column_types: {citizenship: varchar, nationality: varchar}

  - name: eurostat_datasets
    description: >
      One row per Eurostat data set that is read: its measure, the kind of age unless the file
      states one, and the factor that gives persons or a fraction.
    config:
      column_types: {dataset: varchar, measure: varchar, age_kind: varchar, scale: double}
