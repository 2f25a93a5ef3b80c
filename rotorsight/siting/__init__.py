"""What to do about the findings: where to build, how to mend a layout, and which mitigations help."""
