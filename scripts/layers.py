"""Holds the source to docs/architecture.md: a folder calls only those below it, and no files form a circle.

usage: layers.py OBJECTS, from the top of the checkout. OBJECTS is a folder in which flopfs has been built.
A call is any symbol that one object takes from another, so a table of functions counts as calling them.
"""

import graphlib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path, PurePath

# From the bottom up. Folders on one line, and the folders that one `*` stands for, may not call each other.
LAYERS = [
    "base",
    "image",
    "container",
    "container/ibm",
    "container/*",
    "text picture",
    "fs/common",
    "fs/foreign",
    "fs/*",
    "fs",
    "map",
    "volume/tree",
    "volume/survey",
    "volume/views",
    "volume/nodes",
    "volume/change",
    "volume",
    "cli mount",
]

# Each of these is one layer with all its subfolders.
WHOLE = ("cli", "image", "mount", "picture", "text")

# The members of a table are named in its list. Beyond that, only a backend may know its machine's containers.
LISTS = {"container/*": "container/containers.c", "fs/*": "fs/backends.c"}

# What the front ends may not include: the structures inside a volume.
PRIVATE = ("volume/tree/file.h", "volume/views/view.h", "volume/change/draft.h")

HEIGHTS = {name: height for height, line in enumerate(LAYERS) for name in line.split()}


def folder_of(file: str) -> str:
    parts = PurePath(file).parent.parts
    return "/".join(parts[:1] if parts[0] in WHOLE else parts[:2])


def layer_of(file: str) -> str:
    folder = folder_of(file)
    return folder if folder in HEIGHTS else f"{PurePath(folder).parent}/*"


def may_use(user: str, used: str) -> bool:
    if folder_of(user) == folder_of(used):
        return True
    if layer_of(used) in LISTS and layer_of(user) != "fs/*":
        return user == LISTS[layer_of(used)]
    if layer_of(user) in ("cli", "mount") and used in PRIVATE:
        return False
    return HEIGHTS[layer_of(user)] > HEIGHTS[layer_of(used)]


def object_of(objects: Path, source: PurePath) -> Path:
    """Automake puts a program's name before those objects that it compiles with flags of its own."""
    folder = objects / "src" / source.parent
    return next(folder.glob(f"*-{source.stem}.o"), folder / f"{source.stem}.o")


def calls(objects: Path, sources: list[str]) -> Iterator[tuple[str, str, str]]:
    """Each file, a file that it calls, and the symbol."""
    paths = {str(object_of(objects, PurePath(source))): source for source in sources}
    listing = subprocess.run(["nm", "-APg", *paths], capture_output=True, text=True, check=True).stdout
    rows = re.findall(r"(?m)^(.+): (\S+) (\w)", listing)
    symbols = [(paths[path], name, kind) for path, name, kind in rows]
    homes: dict[str, list[str]] = {}
    for source, name, kind in symbols:
        if kind != "U":
            homes.setdefault(name, []).append(source)
    for source, name, kind in symbols:
        found = homes.get(name, []) if kind == "U" else []
        # The two programs may each have a function of one name.
        for home in [home for home in found if folder_of(home) == folder_of(source)] or found:
            yield source, home, name


def includes(files: list[str]) -> Iterator[tuple[str, str, str]]:
    for file in files:
        for header in re.findall(r'(?m)^#include "(.+)"', Path("src", file).read_text()):
            yield file, header, "#include"


def circles(edges: dict[tuple[str, str], str]) -> Iterator[str]:
    """Words one circle after another, taking a call out of each, until none is left."""
    while True:
        sorter: graphlib.TopologicalSorter[str] = graphlib.TopologicalSorter()
        for caller, called in edges:
            sorter.add(called, caller)
        try:
            sorter.prepare()
            return
        except graphlib.CycleError as error:
            steps = list(zip(error.args[1], error.args[1][1:]))
            yield "a circle:" + "".join(f"\n    src/{a} calls {edges[a, b]} in src/{b}" for a, b in steps)
            del edges[steps[0]]


def findings(objects: Path) -> Iterator[str]:
    files = sorted(str(path.relative_to("src")) for path in Path("src").rglob("*.[ch]"))
    if strays := [file for file in files if layer_of(file) not in HEIGHTS]:
        yield f"in no layer: {' '.join(strays)}"
        return
    edges = {(a, b): name for a, b, name in calls(objects, [file for file in files if file.endswith(".c")])}
    for user, used, name in [*((a, b, name) for (a, b), name in edges.items()), *includes(files)]:
        if not may_use(user, used):
            yield f"src/{user} may not use src/{used} ({name})"
    yield from circles(edges)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    sys.exit("\n".join(findings(Path(sys.argv[1]))) or 0)
