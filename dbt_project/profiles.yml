cohortcast:
  target: warehouse
  outputs:
    warehouse:
      type: duckdb
      path: "{{ env_var('COHORTCAST_DBT_FILE', ':memory:') }}"
      schema: main
      threads: 2
      # Intermediate tables last for one build. They would more than double the file's size.
      attach:
        - path: "{{ env_var('COHORTCAST_DBT_WORKING', ':memory:') }}"
          alias: working
      config_options:
        memory_limit: 3GB  # Beyond it, DuckDB spills to disk.
        threads: 4  # Each needs memory that cannot spill.
        autoinstall_known_extensions: false
        storage_compatibility_version: v1.0.0
