"""The plots of a secondary radar."""
