"""The checklist: every topic of the guideline for one sensor, in the guideline's order.

Beside the rules they show further figures, which are too slow for a drag. One module for each kind of sensor.
"""
