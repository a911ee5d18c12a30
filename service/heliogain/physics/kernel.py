"""The compiled loops that put light on surfaces. Every collector type runs through them, as tables.

All results are per m² of the collector's reference area. Nothing here checks its input.
"""

from typing import NamedTuple

import numpy as np
from numba import njit

from heliogain.arrays import Floats, Ints
from heliogain.physics.optics import AXIAL, AXIAL_CELLS, PLANE, PLANE_TABLE, SPHERE_CELLS, DirectionTable
from heliogain.physics.shading import HORIZON_BINS

BLOCK = 192
"""Steps summed at a time: few enough that their columns stay in the processor's first cache."""

# Rows of a sky array, with a column a step. Irradiances are W/m²; the sky's terms are those of `physics.sky`.
(
    EAST,  # the unit vector to the sun
    NORTH,
    UP,
    BEAM,
    ISOTROPIC,
    CIRCUMSOLAR,
    BAND,
    GLOW,
    GROUND_BEAM,  # what open ground reflects of the beam and the light around the sun
    GROUND_DIFFUSE,
    CLEAN,  # the share that gets through the dirt
    HOURS,
    HORIZON_BIN,  # where the sun stands on a binned horizon
    SKY_ROWS,
) = range(14)

# Columns of a surface array, with a row a surface. The first nine are its axes.
(
    SKY_VIEW,  # with nothing around
    BAND_VIEW,
    GROUND_VIEW,
    SKY_SEEN,  # past the horizon and the rows
    BAND_SEEN,
    GROUND_DIFFUSE_SEEN,
    GROUND_FREE,  # view of ground that no row shades
    GROUND_BETWEEN,  # view of the ground between rows
    SKY_GAIN,  # the share of sky light that is absorbed
    GROUND_GAIN,
    ROWS_BEHIND,
    ROW_SPACING,  # pitch over length
    HORIZON,  # index of its horizon, or −1
    SURFACE_COLUMNS,
) = range(9, 23)

STEP_RESULTS = ("open", "shaded", "beam", "sky", "ground", "absorbed")
SUM_RESULTS = ("open", "shaded", "net", "absorbed", "heat", "operating_hours")

_SILHOUETTE, _OPTICAL, _SUNLIT, _GROUND_SUNLIT = range(4)
_FAST = {"reassoc", "contract", "nsz", "arcp", "nnan", "ninf"}
_compiled = njit(cache=True, nogil=True, fastmath=_FAST, error_model="numpy")
_inlined = njit(inline="always", fastmath=_FAST, error_model="numpy")


class Shape(NamedTuple):
    """A collector's tables: the area that it shows to light, and the area that gains it."""

    silhouette: DirectionTable
    optical: DirectionTable


@_inlined
def _read_axial(values: Floats, z: float) -> float:
    place = (z + 1) * (AXIAL_CELLS / 2 * (1 - 1e-12))
    cell = np.uint32(max(place, 0.0))
    low = values[cell]
    return low + (place - cell) * (values[cell + np.uint32(1)] - low)  # type: ignore[no-any-return]


@_inlined
def _read_sphere(values: Floats, x: float, y: float, z: float) -> float:
    half, side, one = SPHERE_CELLS / 2 * (1 - 1e-12), np.uint32(SPHERE_CELLS + 1), np.uint32(1)
    scale = half / (abs(x) + abs(y) + abs(z))
    down, across = max((x + y) * scale + half, 0.0), max((x - y) * scale + half, 0.0)
    row, column = np.uint32(down), np.uint32(across)
    cell = (row + (side if z < 0 else np.uint32(0))) * side + column
    near = values[cell] + (across - column) * (values[cell + one] - values[cell])
    far = values[cell + side] + (across - column) * (values[cell + side + one] - values[cell + side])
    return near + (down - row) * (far - near)  # type: ignore[no-any-return]


@_inlined
def _along(surface: Floats, axis: int, sky: Floats, t: int) -> float:
    first = 3 * axis
    return (  # type: ignore[no-any-return]
        surface[first] * sky[EAST, t] + surface[first + 1] * sky[NORTH, t] + surface[first + 2] * sky[UP, t]
    )


@_inlined
def _look_up(table: DirectionTable, surface: Floats, sky: Floats, count: int, out: Floats) -> None:
    values = table.values
    if table.kind == PLANE:
        for t in range(count):
            out[t] = max(_along(surface, 2, sky, t), 0.0)
    elif table.kind == AXIAL:
        for t in range(count):
            out[t] = _read_axial(values, _along(surface, 2, sky, t))
    else:
        for t in range(count):
            x, y, z = _along(surface, 0, sky, t), _along(surface, 1, sky, t), _along(surface, 2, sky, t)
            out[t] = _read_sphere(values, x, y, z)


@_inlined
def _face_sun(shape: Shape, surface: Floats, horizons: Floats, sky: Floats, count: int, sun: Floats) -> None:
    """Fill `sun` with what depends on the sun's direction, for `count` steps."""
    _look_up(shape.silhouette, surface, sky, count, sun[_SILHOUETTE])
    _look_up(shape.optical, surface, sky, count, sun[_OPTICAL])
    behind, free, between = surface[ROWS_BEHIND], surface[GROUND_FREE], surface[GROUND_BETWEEN]
    if behind > 0:
        for t in range(count):
            # Seen from the sun, one pitch of ground and one row have these widths.
            gap, row = surface[ROW_SPACING] * max(sky[UP, t], 0.0), abs(_along(surface, 2, sky, t)) + 1e-12
            sun[_SUNLIT, t] = 1 - behind * max(1 - gap / row, 0.0)
            sun[_GROUND_SUNLIT, t] = free + between * max(1 - row / (gap + 1e-12), 0.0)
    else:
        for t in range(count):
            sun[_SUNLIT, t] = 1.0
            sun[_GROUND_SUNLIT, t] = free
    if surface[HORIZON] >= 0:
        skyline = horizons[int(surface[HORIZON])]
        for t in range(count):
            if max(sky[UP, t], 0.0) < skyline[int(sky[HORIZON_BIN, t])]:
                sun[_SUNLIT, t] = sun[_GROUND_SUNLIT, t] = 0.0


@_inlined
def _light(surface: Floats, sky: Floats, sun: Floats, t: int) -> tuple[float, float, float, float, float]:
    """Irradiance in the open; beam, sky and ground in the shade; and what a clean collector absorbs."""
    shown, sunlit = sun[_SILHOUETTE, t], sun[_SUNLIT, t]
    dome = sky[ISOTROPIC, t] * surface[SKY_VIEW] + sky[BAND, t] * surface[BAND_VIEW]
    near_sun = (sky[CIRCUMSOLAR, t] + dome * sky[GLOW, t] * shown) * shown
    open_sky = max(dome + near_sun, 0.0)
    open_ground = (sky[GROUND_BEAM, t] + sky[GROUND_DIFFUSE, t]) * surface[GROUND_VIEW]
    seen = sky[ISOTROPIC, t] * surface[SKY_SEEN] + sky[BAND, t] * surface[BAND_SEEN] + near_sun * sunlit
    diffuse = min(max(seen, 0.0), open_sky)
    ground = sky[GROUND_BEAM, t] * sun[_GROUND_SUNLIT, t] + sky[GROUND_DIFFUSE, t] * surface[GROUND_DIFFUSE_SEEN]
    beam = sky[BEAM, t] * sunlit
    absorbed = beam * sun[_OPTICAL, t] + diffuse * surface[SKY_GAIN] + ground * surface[GROUND_GAIN]
    return sky[BEAM, t] * shown + open_sky + open_ground, beam * shown, diffuse, ground, absorbed


@_compiled
def light_by_step(shape: Shape, surface: Floats, horizons: Floats, sky: Floats) -> Floats:
    """One surface's `STEP_RESULTS` (W/m²), a row each. `horizons` holds the sines of binned skylines."""
    count = sky.shape[1]
    sun, out = np.empty((4, count)), np.empty((6, count))
    _face_sun(shape, surface, horizons, sky, count, sun)
    for t in range(count):
        in_open, beam, diffuse, ground, absorbed = _light(surface, sky, sun, t)
        clean = sky[CLEAN, t]
        out[0, t], out[1, t] = in_open, beam + diffuse + ground
        out[2, t], out[3, t], out[4, t], out[5, t] = beam * clean, diffuse * clean, ground * clean, absorbed * clean
    return out


@_compiled
def sum_surfaces(
    shape: Shape,
    surfaces: Floats,
    horizons: Floats,
    sky: Floats,
    heat: Floats,
    blend: Floats,
    blocks: Ints,
    out: Floats,
) -> None:
    """Add each surface's `SUM_RESULTS` (Wh/m², h) to `out[surface, group]`.

    A row of `blocks` is a first step, a count of at most `BLOCK`, and its group. Heat (W/m²) is
    c0 + c1·G + c2·S + c3·S², with G the light on the collector and S what it absorbs; each c is
    `heat[k] + blend[surface] · heat[k + 4]`, which interpolates between two tilts.
    """
    sun, part, terms = np.empty((4, BLOCK)), np.empty((SKY_ROWS, BLOCK)), np.empty((8, BLOCK))
    for block in range(len(blocks)):
        first, count, group = blocks[block, 0], blocks[block, 1], blocks[block, 2]
        for t in range(count):
            for row in range(SKY_ROWS):
                part[row, t] = sky[row, first + t]
            for row in range(8):
                terms[row, t] = heat[row, first + t]
        for index in range(len(surfaces)):
            surface, mix = surfaces[index], blend[index]
            _face_sun(shape, surface, horizons, part, count, sun)
            open_sum = shaded_sum = net_sum = absorbed_sum = heat_sum = running = 0.0
            for t in range(count):
                in_open, beam, diffuse, ground, absorbed = _light(surface, part, sun, t)
                shaded, hours = beam + diffuse + ground, part[HOURS, t]
                net, absorbed = shaded * part[CLEAN, t], absorbed * part[CLEAN, t]
                slope = terms[2, t] + mix * terms[6, t] + (terms[3, t] + mix * terms[7, t]) * absorbed
                gain = terms[0, t] + mix * terms[4, t] + (terms[1, t] + mix * terms[5, t]) * net + slope * absorbed
                working = hours if min(gain, net) > 0 else 0.0
                open_sum += in_open * hours
                shaded_sum += shaded * hours
                net_sum += net * hours
                absorbed_sum += absorbed * hours
                heat_sum += gain * working
                running += working
            for column, total in enumerate((open_sum, shaded_sum, net_sum, absorbed_sum, heat_sum, running)):
                out[index, group, column] += total


_SKYLINE_STRIDE = 4
_BEARINGS = (np.arange(0, HORIZON_BINS, _SKYLINE_STRIDE) + _SKYLINE_STRIDE / 2) * 2 * np.pi / HORIZON_BINS
_BEARING_EAST, _BEARING_NORTH = np.sin(_BEARINGS), np.cos(_BEARINGS)
_SLICES = 8
BAND_HEIGHT = 6.5  # degrees, as in Perez's model
_BAND_TOP = float(np.sin(np.radians(BAND_HEIGHT)))


@_compiled
def hidden_by_horizon(table: DirectionTable, surfaces: Floats, horizons: Floats) -> Floats:
    """Rows of what each surface's horizon hides: of its sky view, of its band (a share), and of level ground's sky."""
    out = np.zeros((3, len(surfaces)))
    count = len(_BEARINGS)
    points, shown, tops = np.empty((3, count)), np.empty(count), np.empty(count)
    for index in range(len(surfaces)):
        surface = surfaces[index]
        if surface[HORIZON] < 0:
            continue
        skyline = horizons[int(surface[HORIZON])]
        for t in range(count):
            tops[t] = skyline[t * _SKYLINE_STRIDE : (t + 1) * _SKYLINE_STRIDE].sum() / _SKYLINE_STRIDE
        # Equal steps in the sine of the elevation are equal solid angles. The last pass runs along the horizon.
        for level in range(_SLICES + 1):
            height = (level + 0.5) / _SLICES if level < _SLICES else 0.0
            for t in range(count):
                up = tops[t] * height
                reach = np.sqrt(1 - up * up)
                points[EAST, t], points[NORTH, t], points[UP, t] = (
                    reach * _BEARING_EAST[t],
                    reach * _BEARING_NORTH[t],
                    up,
                )
            _look_up(table, surface, points, count, shown)
            if level < _SLICES:
                out[0, index] += (shown * tops).sum() * 2 / (count * _SLICES)
        out[1, index] = (shown * np.minimum(tops / _BAND_TOP, 1.0)).sum() / (shown.sum() + 1e-12)
        out[2, index] = (tops * tops).mean()
    return out


def compile_all() -> None:
    """Compile the loops for the only argument types that they are ever given."""
    shape, surfaces = Shape(PLANE_TABLE, PLANE_TABLE), np.zeros((0, SURFACE_COLUMNS))
    horizons, sky, blocks = np.zeros((1, HORIZON_BINS)), np.zeros((SKY_ROWS, 0)), np.zeros((0, 3), dtype=np.int64)
    light_by_step(shape, np.zeros(SURFACE_COLUMNS), horizons, sky)
    sum_surfaces(shape, surfaces, horizons, sky, np.zeros((8, 0)), np.zeros(0), blocks, np.zeros((0, 1, 6)))
    hidden_by_horizon(PLANE_TABLE, surfaces, horizons)
