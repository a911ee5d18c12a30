"""`python -m heliogain` is the `heliogain` command."""

import sys

from heliogain.cli import main

sys.exit(main())
