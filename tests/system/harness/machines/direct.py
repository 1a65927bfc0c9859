"""Runs the TRS-80's script so that MAME's own loader gets an HFE or IMD image, which it does not write back.

usage: direct.py SCRIPT ARGUMENT...
"""

import shutil
import sys
import types
from pathlib import Path


def main():
    script = Path(sys.argv.pop(1))
    machine = sys.modules["machine"] = types.ModuleType("machine")
    machine.__file__ = str(script)
    exec(compile(script.read_text(), script, "exec"), machine.__dict__)
    translated = machine.Disk

    def disk(path, mfi):
        if path.suffix not in (".hfe", ".imd"):
            return translated(path, mfi)
        copy = shutil.copyfile(path, mfi.with_suffix(path.suffix))
        return types.SimpleNamespace(mfi=copy, save=lambda: None)

    machine.Disk = disk
    return machine.main()


if __name__ == "__main__":
    sys.exit(main())
