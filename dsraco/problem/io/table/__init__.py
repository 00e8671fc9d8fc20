"""Tables of places: CSV, TSV and .xlsx."""
