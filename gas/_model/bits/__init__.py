"""A model's variables and constraints, written in bits."""
