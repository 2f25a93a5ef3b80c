"""The kinds of installation."""
