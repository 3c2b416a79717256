"""``python -m gas`` is the ``gas`` command."""

import sys

from gas._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
