"""Measures flopfs and flop, and prints the tables of docs/performance.md. Each figure is a ratio to a
baseline from the same run, the median of several rounds."""

import argparse
import tempfile
from pathlib import Path

import disks
import many
import single
from rig import Rig

# Each table, and the rows of it that can be run alone.
TABLES: dict[str, list[str]] = {"collections": list(many.ROWS), "disks": list(disks.ROWS), "single": [],
                                "scale": []}


def parse_arguments() -> argparse.Namespace:
    known = [word for table, rows in TABLES.items() for word in (table, *rows)]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("build", type=Path, help="the folder that holds flop and flopfs")
    parser.add_argument("parts", nargs="*", metavar="PART",
                        help=f"a table or a row: {' '.join(known)} (default: all)")
    parser.add_argument("--images", action="append", metavar="FOLDER[,FOLDER...]",
                        help="make the collection of copies of these files, not of made-up disks; "
                        "each use of the option is a column")
    parser.add_argument("--disks", type=int, default=2000, help="in the collection (%(default)s)")
    parser.add_argument("--rounds", type=int, default=3, help="for each row of it (%(default)s)")
    parser.add_argument("--tmpfs", default="/dev/shm", help="a folder on tmpfs with 4 GB free (%(default)s)")
    arguments = parser.parse_intermixed_args()
    if not set(arguments.parts) <= set(known):
        parser.error(f"the parts are: {' '.join(known)}")
    if arguments.disks < 10 or arguments.rounds < 1:
        parser.error("it takes at least 10 disks and 1 round")
    return arguments


def collections(rig: Rig, arguments: argparse.Namespace) -> list[many.Collection]:
    columns = [[Path(folder).resolve() for folder in each.split(",")] for each in arguments.images or []]
    return [many.Collection(Rig(rig.build, rig.folder(str(number))), folders, arguments.disks,
                            arguments.rounds) for number, folders in enumerate(columns or [[]])]


def main() -> None:
    arguments = parse_arguments()
    for table, all_rows in TABLES.items():
        whole = table in arguments.parts or not arguments.parts
        rows = [row for row in all_rows if whole or row in arguments.parts]
        if not whole and not rows:
            continue
        with tempfile.TemporaryDirectory(prefix="flopfs-bench-", dir=arguments.tmpfs) as scratch:
            rig = Rig(arguments.build.resolve(), Path(scratch))
            if table == "collections":
                many.report(collections(rig, arguments), rows)
            elif table == "disks":
                disks.report(rig, rows)
            elif table == "single":
                single.report(rig)
            else:
                many.report_scale(rig)
        print(flush=True)


if __name__ == "__main__":
    main()
