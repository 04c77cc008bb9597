"""From files to rows: archives, encodings, text, workbooks, labels, and loading into `raw`."""
