"""`python -m sideward`."""

import sys

from sideward.cli import main

sys.exit(main())
