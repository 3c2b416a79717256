"""Gate-level circuits for an encoding, and their costs."""
