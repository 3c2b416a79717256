"""Finding plugins, and reading their flags from their signatures."""
