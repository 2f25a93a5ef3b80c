"""Plotly figures as plain dictionaries, which are a hundred times quicker to make than graph objects."""
