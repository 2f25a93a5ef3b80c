"""Secondary radar."""
