"""A tsunami-warning decision engine. The public surface is the command line and the files that it writes."""

import sys

from tsunamiwarn.aliases import AliasFinder

sys.meta_path.insert(0, AliasFinder())
