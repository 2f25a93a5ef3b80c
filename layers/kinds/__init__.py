"""The layers of each kind of installation."""
