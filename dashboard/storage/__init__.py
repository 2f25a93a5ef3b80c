"""Studies kept in SQLite, with their history."""
