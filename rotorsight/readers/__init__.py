"""Users' turbine lists, routes, areas and antenna patterns.

Readers take a file's name and its bytes, never a path, and follow no reference inside a file.
"""
