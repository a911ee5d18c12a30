"""The `heliogain` command. Each module here that has `add_parser` is a subcommand."""

import argparse
import importlib
import pkgutil
import sys
from collections.abc import Sequence

from heliogain import __version__
from heliogain.settings import SettingsError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a subcommand and return its exit status. Its parser sets `run`, which takes the parsed arguments."""
    parser = argparse.ArgumentParser(prog="heliogain", description="Solar thermal yields over HTTP.")
    parser.add_argument("--version", action="version", version=f"heliogain {__version__}")
    subparsers = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")
    for found in pkgutil.iter_modules(__path__):
        module = importlib.import_module(f"{__name__}.{found.name}")
        if hasattr(module, "add_parser"):
            module.add_parser(subparsers)
    parsed = parser.parse_args(arguments)
    try:
        return int(parsed.run(parsed) or 0)
    except SettingsError as error:
        print(f"heliogain: {error}", file=sys.stderr)
        return 2
