"""`python -m nearfield_conformance` is `nearfield`, for when the scripts are not on the path."""

import sys

from .commands import main

sys.exit(main())
