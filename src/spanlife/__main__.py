"""`python -m spanlife` is the `spanlife` command."""

import sys

from spanlife.cli import main

if __name__ == "__main__":
    sys.exit(main())
