"""GAS beside exhaustive search and the best classical method."""
