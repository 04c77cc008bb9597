"""Running dbt on a draft of the file, and the record of what it built."""
