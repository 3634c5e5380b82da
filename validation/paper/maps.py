"""Reads and draws HEALPix maps."""

import math
from pathlib import Path
from typing import Any

import healpy as hp
import matplotlib
import numpy as np

from harness.pulls import Array

IMAGE_WIDTH = 300


def read_stokes(path: Path) -> Array:
    """I, Q and U in µK, from a file in K; NaN where unseen."""
    stokes = hp.read_map(path, field=(0, 1, 2), dtype=float)
    return np.where(hp.mask_bad(stokes), np.nan, 1e6 * stokes)


def write_stokes(path: Path, stokes_uk: Array) -> None:
    hp.write_map(path, stokes_uk, dtype=float, coord="G", column_units="uK_CMB", overwrite=True)


def mode_maps(nside: int, ell: int, kind: str) -> Array:
    """I, Q and U of the real, orthonormal E or B modes of a multipole, from m = −ℓ to ℓ."""
    maps = []
    for m in range(-ell, ell + 1):
        alm = np.zeros((3, hp.Alm.getsize(ell)), complex)
        value = 1 if m == 0 else (1 if m > 0 else 1j) / math.sqrt(2)
        alm["TEB".index(kind), hp.Alm.getidx(ell, ell, abs(m))] = value
        maps.append(hp.alm2map(alm, nside))
    return np.array(maps)


def show(axis: Any, values_uk: Array, title: str, limit_uk: float) -> None:
    nside = hp.npix2nside(values_uk.size)
    image = hp.projector.MollweideProj(xsize=IMAGE_WIDTH).projmap(
        values_uk, lambda x, y, z: hp.vec2pix(nside, x, y, z)
    )
    colours = matplotlib.colormaps["RdBu_r"].with_extremes(bad=(0, 0, 0, 0))
    axis.imshow(image, colours, vmin=-limit_uk, vmax=limit_uk, origin="lower", interpolation="none")
    axis.set_title(f"{title} (±{limit_uk:.2g} µK)", fontsize=8)
    axis.set_axis_off()
