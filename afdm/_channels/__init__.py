"""Doubly-dispersive channels: given, random, or from the standards."""
