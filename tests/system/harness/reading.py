"""What an image holds: by the oracle where there is ../shared, and else by flop itself."""

import json
import re
import tempfile
import urllib.parse
from pathlib import Path

from .programs import fixture_flop
from .shared import has_shared, oracle


def read_disk(family, image):
    """The files, folders, faults, leaks and free room of an image, in the oracle's terms."""
    return oracle(family, image) if has_shared() else own_reading(family, image)


def stored_name(family, listed):
    """A listed path as the oracle spells it: no suffix, no duplicate's number and no escapes."""
    bare = re.sub(r"(~\d+)?(#[0-9a-f]{6})?$", "", str(listed), count=1)
    name = urllib.parse.unquote_to_bytes(bare)
    return bytes(byte & 0x7F if family == "apple" else byte for byte in name).decode("latin-1").rstrip(" ")


def own_reading(family, image):
    """As the oracle, but `leaked` counts findings and not sectors."""
    listing = json.loads(fixture_flop("ls", "--json", "--names=plain", image).data)
    findings = json.loads(fixture_flop("check", "--json", image, status=(0, 4)).data)["findings"]
    files = [entry for entry in listing["files"] if not entry["folder"]]
    with tempfile.TemporaryDirectory() as host:
        fixture_flop("get", "--names=plain", "-C", host, image,
                     status=int(any(entry["damaged"] for entry in files)))
        return {"files": [_file(family, entry, Path(host)) for entry in files],
                "directories": [entry["path"] for entry in listing["files"] if entry["folder"]],
                "problems": [finding["text"] for finding in findings if finding["verdict"] == "fault"],
                "leaked": sum(finding["kind"] == "leaked" for finding in findings),
                "free": listing["disk"]["stated_free"]}


def _file(family, entry, host):
    numbers = {key: int(entry[key], 0)
               for key in ("address", "system", "invisible", "protection", "lrl") if key in entry}
    return {"address": None, "date": None, **entry, **numbers, "name": stored_name(family, entry["path"]),
            "data": None if entry["damaged"] else (host / entry["path"]).read_bytes()}
