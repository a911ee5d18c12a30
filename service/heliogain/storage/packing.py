"""JSON values and raw arrays as one checked string of bytes. Unlike pickle, it cannot carry code."""

import hashlib
from collections.abc import Mapping
from typing import Any

import numpy as np
import orjson
from numpy.typing import NDArray

Parts = tuple[dict[str, Any], dict[str, NDArray[Any]]]

_DIGEST_BYTES, _LENGTH_BYTES = 32, 4


def pack(key: str, plain: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> bytes:
    """A digest, the header's length, the JSON header, then each one-dimensional array."""
    layout = [(name, array.dtype.str, len(array)) for name, array in arrays.items()]
    header = orjson.dumps([plain, layout], option=orjson.OPT_SERIALIZE_NUMPY)
    body = b"".join([len(header).to_bytes(_LENGTH_BYTES), header, *(array.tobytes() for array in arrays.values())])
    return _digest(key, body) + body


def unpack(key: str, packed: bytes) -> Parts:
    """The reverse of `pack`. Raises `ValueError` for bytes that are damaged, or were packed under another key."""
    body = packed[_DIGEST_BYTES:]
    if packed[:_DIGEST_BYTES] != _digest(key, body):
        raise ValueError("The digest does not match.")
    offset = _LENGTH_BYTES + int.from_bytes(body[:_LENGTH_BYTES])
    plain, layout = orjson.loads(body[_LENGTH_BYTES:offset])
    arrays = {}
    for name, dtype, length in layout:
        arrays[name] = np.frombuffer(body, dtype=dtype, count=length, offset=offset).copy()
        offset += arrays[name].nbytes
    return plain, arrays


def _digest(key: str, body: bytes) -> bytes:
    digest = hashlib.sha256(key.encode())
    digest.update(body)
    return digest.digest()
