"""The permutations that carry index bits, listed or within groups, and their distances."""
