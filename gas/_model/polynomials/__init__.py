"""Polynomials in bits or spins, and the kinds of objective that are made of them."""
