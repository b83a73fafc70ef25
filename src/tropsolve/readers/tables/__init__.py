"""Tables as people make them, in CSV and in workbooks.

`opening` turns a file into the cells of a `table.Table`, and `layout` guesses which of those are labels, entries,
relations and bounds. Neither imports the other: `delimited.py` and `workbooks.py` join them.
"""
