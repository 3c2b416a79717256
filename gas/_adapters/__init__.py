"""Models of other libraries, read into a Problem."""
