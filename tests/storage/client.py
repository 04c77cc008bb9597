"""Another program, such as a BI tool, that keeps the file open: `client.py DB SQL [--write]`.

It runs the SQL, prints `ready`, waits for a line of input and prints the SQL's result then.
"""

import sys

import duckdb

db, sql, *flags = sys.argv[1:]
connection = duckdb.connect(db, read_only="--write" not in flags)
connection.execute(sql).fetchall()
print("ready", flush=True)
sys.stdin.readline()
print(connection.execute(sql).fetchall())
