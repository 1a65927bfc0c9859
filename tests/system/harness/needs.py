"""Skips for what this machine lacks. passes.py says when CI takes them for failures."""

import os
import shutil
import subprocess

import pytest


def need(present, what):
    if not present:
        pytest.skip(f"needs {what}")


def need_tool(name):
    need(shutil.which(name), f"the program {name}")


def need_fuse():
    need(os.access("/dev/fuse", os.R_OK | os.W_OK), "access to /dev/fuse")
    need_tool("fusermount3")


def need_root():
    need(os.geteuid() == 0, "root")


def need_namespace():
    need_root()
    tried = subprocess.run(["unshare", "--mount", "true"], capture_output=True, check=False)
    need(tried.returncode == 0, "a private mount namespace")
