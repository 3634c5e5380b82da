"""Writes hour-long observations of a LiteBIRD-like scan, as litebird_sim and TOAST store them.

Every detector gets the boresight's dipole and noise. That is enough to time a reduction, whose
work does not depend on the values.
"""

import json
from pathlib import Path
from typing import Any

import h5py
import healpy as hp
import numpy as np
from scipy.spatial.transform import Rotation

Array = Any
RATE_HZ = 19.1
SECONDS = 3600
SAMPLES = round(SECONDS * RATE_HZ)
PLATE_RADIANS_PER_SECOND = 46 * 2 * np.pi / 60
NSIDE = 512
START_MJD = 60676
# In ecliptic axes, on that day.
POSITION_KM = np.array([-2.76e7, 1.44e8, 0])
VELOCITY_KM_PER_S = np.array([-29.78, -5.54, 0])
DIPOLE_K = 3.362e-3 * hp.ang2vec(171.6, -11.1, lonlat=True) + 9.09e-6 * VELOCITY_KM_PER_S


def write_sky(folder: Path) -> None:
    options = dict(coord="G", dtype=np.float32, overwrite=True)
    random = np.random.default_rng(1)
    sky = 1e-7 * random.standard_normal((3, 12 * NSIDE**2), np.float32)
    hp.write_map(folder / "sky.fits", sky, column_units="K_CMB", **options)
    height = hp.pix2vec(NSIDE, np.arange(12 * NSIDE**2))[2]
    hp.write_map(folder / "mask.fits", abs(height) > 0.1, **options)


def boresight(seconds: Array) -> Rotation:
    """A 20 min spin at 50 degrees, about an axis that precesses at 45 degrees in 192 min."""
    spin = Rotation.from_euler("ZY", np.c_[seconds * 0.3, 0 * seconds + 50], degrees=True)
    axis = Rotation.from_euler("ZY", np.c_[seconds * 0.0312, 0 * seconds + 45], degrees=True)
    return Rotation.from_euler("ZY", [101, 90], degrees=True) * axis * spin


def offsets(detectors: int) -> Array:
    """Detectors up to a few degrees from the boresight, no two in one place."""
    turns = 0.03 * np.random.default_rng(2).normal(size=(detectors, 3))
    return Rotation.from_rotvec(turns).as_quat()


def signal(pointing: Rotation, detectors: int) -> Array:
    noise = np.random.default_rng(3).standard_normal((detectors, SAMPLES), np.float32)
    return pointing.apply([0, 0, 1]) @ DIPOLE_K + 65e-6 * np.sqrt(RATE_HZ) * noise


def write_litebird(folder: Path, detectors: int, hours: int) -> None:
    """Each file has the whole mission's quaternions, a minute apart, and the plate's speed."""
    folder.mkdir()
    band = [60 + 0.11 * k for k in range(128)]
    described = [
        dict(name=f"d{row}", bandcenter_ghz=60, pol_angle_rad=0.7 * row, net_ukrts=65, fknee_mhz=20,
             alpha=1, band_freqs_ghz=band, band_weights=band)
        for row in range(detectors)
    ]
    knots = boresight(np.arange(0, (hours + 1) * SECONDS, 60.0)).as_quat()
    for hour in range(hours):
        pointing = boresight(hour * SECONDS + np.arange(SAMPLES) / RATE_HZ)
        with h5py.File(folder / f"litebird_tod{hour:04d}.h5", "w") as file:
            file.attrs.update(mpi_rank=0, global_index=hour, local_index=hour)
            file["tod"] = np.float32(signal(pointing, detectors))
            file["tod"].attrs.update(
                detectors=json.dumps(described), units="K_CMB", sampling_rate_hz=RATE_HZ,
                mjd_time=True, start_time=f"{START_MJD + hour / 24:.12f}")
            stored = file.create_dataset("pointing_provider_rot_quaternion", data=knots)
            stored.attrs.update(start_time=f"{START_MJD}.0", sampling_rate_hz=1 / 60)
            plate = file.create_dataset("pointing_provider_hwp", dtype=float)
            plate.attrs.update(ang_speed_radpsec=PLATE_RADIANS_PER_SECOND, start_angle_rad=0.0)
            for row, offset in enumerate(offsets(detectors)):
                file[f"rot_quaternion_{row:04d}"] = [offset]


def write_toast(folder: Path, detectors: int, hours: int) -> None:
    """Each sample has its own time, quaternion, plate angle and flags."""
    folder.mkdir()
    numbers = dict(psd_net=65e-6, psd_fknee=0.02, psd_alpha=1, bandcenter=60, gamma=0.7)
    columns: Any = [("name", "S8"), ("quat", float, 4), *((name, float) for name in numbers)]
    table = np.zeros(detectors, columns)
    table["name"] = names = [f"d{row}" for row in range(detectors)]
    table["quat"] = offsets(detectors)
    for name, value in numbers.items():
        table[name] = value
    for hour in range(hours):
        seconds = hour * SECONDS + np.arange(SAMPLES) / RATE_HZ
        pointing = boresight(seconds)
        with h5py.File(folder / f"obs{hour:04d}.h5", "w") as file:
            file.attrs.update(toast_format_version=2, observation_detectors=json.dumps(names))
            file["instrument/focalplane"] = table
            file["detdata/signal"] = signal(pointing, detectors)
            file["detdata/signal"].attrs["units"] = "K"
            file["detdata/flags"] = np.zeros((detectors, SAMPLES), np.uint8)
            file["shared/flags"] = np.zeros(SAMPLES, np.uint8)
            file["shared/times"] = (START_MJD - 40587) * 86400 + seconds
            file["shared/boresight_radec"] = pointing.as_quat()
            file["shared/hwp_angle"] = PLATE_RADIANS_PER_SECOND * seconds % (2 * np.pi)
            file["shared/position"] = np.tile(POSITION_KM, (SAMPLES, 1))
            file["shared/velocity"] = np.tile(VELOCITY_KM_PER_S, (SAMPLES, 1))
