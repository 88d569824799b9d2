"""Results into and out of the database as files. docs/files.md describes the layouts.

`importing` and `exporting` are the ways in and out. On the way in, `header_rows` finds the table, `titles`
knows what its columns hold, `layouts` groups them by method, `cells_to_runs` reads the rows with the words of
`verdicts`, and `matching` gives the runs our names.
`perprof` and `json_tables` turn their formats into such tables.
"""
