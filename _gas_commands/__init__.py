"""What the toolkit's commands share: flags, console and files. It is no part of the public API.

It imports none of the other packages, so it reports bad input as a plain ValueError.
"""
