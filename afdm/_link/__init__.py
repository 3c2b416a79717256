"""A transmitter and its receiver, and the simulation of their error rate."""
