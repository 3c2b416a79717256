"""Exact classical solvers, which list a problem's best candidates and compete with GAS."""
