"""Grover adaptive search as a dimod sampler."""

from gas._frontends.dimod_sampler import GASSampler

__all__ = ["GASSampler"]
