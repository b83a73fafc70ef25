"""Tables as people make them, in CSV and in workbooks."""
