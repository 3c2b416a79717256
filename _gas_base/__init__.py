"""What every package of the toolkit stands on. It imports none of them, and is private."""
