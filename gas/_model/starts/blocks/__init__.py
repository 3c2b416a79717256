"""The kinds of block, each in one file with the functions that recognise it in constraints."""
