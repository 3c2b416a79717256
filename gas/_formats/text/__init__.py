"""From a file's bytes to lines and tokens that know where they stand."""
