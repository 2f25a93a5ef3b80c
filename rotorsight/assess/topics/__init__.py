"""The checklist: every topic of the guideline for one sensor, in the guideline's order.

These go deeper than the verdicts, and are too slow for a drag. One module for each kind of sensor.
"""
