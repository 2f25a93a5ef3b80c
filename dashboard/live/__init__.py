"""The main screen.

A *scene* is everything on it, and follows each change of the study or the view through a Dash callback. A *frame* is
the part that follows a drag (chips, card, plots, the turbine's wedge), and has a plain route of its own.
"""
