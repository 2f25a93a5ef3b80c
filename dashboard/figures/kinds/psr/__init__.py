"""The plots of a primary radar."""
