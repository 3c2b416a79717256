"""The candidates that a search starts from, and the choice among such starts."""
