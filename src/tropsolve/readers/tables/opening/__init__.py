"""From a CSV, xlsx or ods file to rows of cells, with what their number formats show."""
