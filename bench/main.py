"""Measures flopfs and flop, and prints the tables of docs/performance.md. Each figure is a ratio to a
baseline from the same run, the median of many rounds."""

import argparse
import tempfile
from pathlib import Path

import many
import single
from rig import Rig

PARTS = {
    "single": single.report,
    "collections": many.report_collections,
    "growth": many.report_growth,
    "scale": many.report_scale,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds flop and flopfs")
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of: {' '.join(PARTS)} (default: all)")
    parser.add_argument("--tmpfs", default="/dev/shm", help="a folder on tmpfs with 2 GB free (%(default)s)")
    arguments = parser.parse_args()
    if not set(arguments.parts) <= set(PARTS):
        parser.error(f"the parts are: {' '.join(PARTS)}")
    for part in arguments.parts or PARTS:
        with tempfile.TemporaryDirectory(prefix="flopfs-bench-", dir=arguments.tmpfs) as scratch:
            PARTS[part](Rig(arguments.build.resolve(), Path(scratch)))
        print(flush=True)


if __name__ == "__main__":
    main()
