"""Backends that run gates: on Aer, on a Qiskit sampler or device, or by a user's function."""
