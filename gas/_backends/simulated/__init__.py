"""Backends that draw from a circuit's distribution without building the circuit."""
