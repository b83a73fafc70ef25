"""Writing CSV and xlsx, and the words and units that have a meaning in a table."""
