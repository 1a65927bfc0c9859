"""Runs the TRS-80's script with floptool's reading of an HFE or IMD image, which is not written back.

usage: direct.py SCRIPT ARGUMENT...
"""

import subprocess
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
        subprocess.run(["floptool", "flopconvert", path.suffix[1:], "mfi", path, mfi], check=True)
        return types.SimpleNamespace(mfi=mfi, save=lambda: None)

    machine.Disk = disk
    return machine.main()


if __name__ == "__main__":
    sys.exit(main())
