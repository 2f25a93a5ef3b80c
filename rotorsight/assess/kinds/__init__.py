"""One room for each kind of installation."""
