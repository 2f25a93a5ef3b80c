"""The typed study model, its file format and the equipment presets."""
