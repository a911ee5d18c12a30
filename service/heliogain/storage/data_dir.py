"""The data directory: what users stored. A write is whole and on disk before it is acknowledged."""

import errno
import os
import re
import tempfile
from contextlib import suppress
from pathlib import Path

from heliogain.errors import StorageFullError
from heliogain.settings import SettingsError

FORMAT_VERSION = 1

_VERSION_FILE = "format-version"
_NAME = re.compile(r"[a-z0-9][a-z0-9._-]{0,199}")


class DataDir:
    """Named files in folders under one root, which several processes may share."""

    def __init__(self, root: Path, *, max_bytes: int) -> None:
        self.root = root
        self._max_bytes = max_bytes
        try:
            root.mkdir(parents=True, exist_ok=True)
            if not (root / _VERSION_FILE).exists():
                _write_atomically(root / _VERSION_FILE, f"{FORMAT_VERSION}\n".encode())
            found = (root / _VERSION_FILE).read_text(errors="replace").strip()
        except OSError as error:
            raise SettingsError(f"HELIOGAIN_DATA_DIR: cannot use {root}: {error.strerror}.") from error
        if found != str(FORMAT_VERSION):
            raise SettingsError(
                f"HELIOGAIN_DATA_DIR: {root} has format {found!r}, and this release reads format "
                f"{FORMAT_VERSION}. Run the release that wrote it, or a later one."
            )

    def read(self, folder: str, name: str) -> bytes | None:
        """The file's bytes, or None if there is none of that name."""
        if not _NAME.fullmatch(name):
            return None
        try:
            return (self.root / folder / name).read_bytes()
        except FileNotFoundError:
            return None

    def exists(self, folder: str, name: str) -> bool:
        """Whether there is a file of that name."""
        return bool(_NAME.fullmatch(name)) and (self.root / folder / name).is_file()

    def names(self, folder: str) -> list[str]:
        """The names of the folder's finished files, sorted."""
        return sorted(path.name for path in (self.root / folder).glob("*") if _NAME.fullmatch(path.name))

    def write(self, folder: str, name: str, content: bytes) -> None:
        """Create or replace a file. A reader sees the old content or the new, never a part."""
        if not _NAME.fullmatch(name):
            raise ValueError(f"{name!r} is not a safe file name.")
        if self.stored_bytes() + len(content) > self._max_bytes:
            raise StorageFullError(
                f"The data directory would pass its limit of {self._max_bytes >> 20} MiB. Delete uploads, or ask "
                "the operator to raise HELIOGAIN_MAX_STORED_MB."
            )
        try:
            if not (self.root / folder).is_dir():
                (self.root / folder).mkdir(exist_ok=True)
                _sync_folder(self.root)
            _write_atomically(self.root / folder / name, content)
        except OSError as error:
            if error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
                raise StorageFullError("The server's disk is full. Nothing was stored or changed.") from error
            raise

    def delete(self, folder: str, name: str) -> bool:
        """Remove a file, and tell whether it was there."""
        if not _NAME.fullmatch(name):
            return False
        try:
            (self.root / folder / name).unlink()
        except FileNotFoundError:
            return False
        _sync_folder(self.root / folder)
        return True

    def stored_bytes(self) -> int:
        """The size of everything stored."""
        total = 0
        for path in self.root.glob("*/*"):
            with suppress(FileNotFoundError):  # another process may delete it meanwhile
                total += path.stat().st_size
        return total


def _write_atomically(path: Path, content: bytes) -> None:
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=".part-")
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
    _sync_folder(path.parent)


def _sync_folder(folder: Path) -> None:
    # A new name survives a power cut only once its folder is synced. Windows cannot open folders.
    if os.name == "posix":
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
