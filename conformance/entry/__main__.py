"""`python -m glpoint`. This folder installs as `glpoint` itself."""

import os
import sys

if __name__ == "__main__":
    # `-m` puts the current folder first on the path, where a random.py would hide Python's own.
    if not sys.flags.safe_path and sys.path[0] == os.getcwd():  # noqa: PTH109
        del sys.path[0]
    from glpoint.conformance.cli.main import main

    sys.exit(main())
