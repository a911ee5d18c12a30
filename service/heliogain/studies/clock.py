"""Times as text."""

import numpy as np
from numpy.typing import ArrayLike


def iso_times(times: ArrayLike, offsets: ArrayLike) -> list[str]:
    """ISO 8601 text for seconds since 1970, on clocks `offsets` seconds ahead of UTC (one offset, or one each)."""
    seconds = np.rint(times).astype(np.int64)
    minutes = np.broadcast_to(np.rint(np.asarray(offsets) / 60).astype(np.int64), seconds.shape)
    local = (seconds + 60 * minutes).astype("datetime64[s]").astype(str).tolist()
    zones = {m: f"{'-' if m < 0 else '+'}{abs(m) // 60:02}:{abs(m) % 60:02}" for m in np.unique(minutes).tolist()}
    return [text + zones[offset] for text, offset in zip(local, minutes.tolist(), strict=True)]
