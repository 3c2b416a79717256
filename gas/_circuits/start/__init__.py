"""The gates that prepare a start, with one file for each kind of block."""
