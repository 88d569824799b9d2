"""Results into and out of the database as files. docs/files.md describes the layouts.

`columns` finds what each column holds, `runs` reads the rows, `perprof` and `records` turn their formats into
such tables, and `matching` gives the runs our names. `importing` and `exporting` are the ways in and out.
"""
