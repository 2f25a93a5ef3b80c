"""The plots of each kind of installation."""
