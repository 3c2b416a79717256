"""What the toolkit's commands share: their flags and their console. It is private."""
