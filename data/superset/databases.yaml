# The four files here are Superset's import bundle, with a list in each where the ZIP has a folder.
# warehouse/outputs/dashboard.py makes the ZIP. It turns the names that stand for UUIDs into real
# ones, and fills in the placeholders: the file's name and path, and a tag for the whole bundle.

- uuid: database
  database_name: ${file} (cohortcast ${tag})
  # Without external access, SQL Lab cannot read the server's other files.
  sqlalchemy_uri: duckdb:///${path}?access_mode=read_only&enable_external_access=false
  cache_timeout: -1  # No cache, which would mix a replaced run with its successor.
  expose_in_sqllab: true
  allow_csv_upload: false
  allow_dml: false
  extra: {allows_virtual_table_explore: true}
