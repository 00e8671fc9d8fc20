"""Pure functions from data to Plotly figures, as plain dictionaries that are quick to send."""
