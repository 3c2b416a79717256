"""The toolkit's version. It is written here so that any layer can name it."""

VERSION = "0.3.1"
