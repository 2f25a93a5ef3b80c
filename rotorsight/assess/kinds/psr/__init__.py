"""Primary radar."""
