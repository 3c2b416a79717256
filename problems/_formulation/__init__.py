"""The parts that formulations are built from: term tables, subsets, registers and methods."""
