"""Writes into the current folder the data sets that the tests of the simulators' readers use."""
from dataclasses import replace
from pathlib import Path

import h5py
import healpy as hp
import numpy as np
from astropy.time import Time

import flac
import mission
from litebird_files import Block, Litebird, observations
from mission import DAY
from toast_files import Toast

TWO = observations(2, 70, 70)
THREE = observations(3, 70, 70)
YEAR = observations(52, 1200, 7.02 * DAY)
SEASONS = observations(4, 1200, 45 * DAY)
# Ranks 0 and 1 share each observation's time.
BLOCKS = [Block(50 * i + 25 * rank, 25, i + 1, rank, i, 50 * i) for i in (0, 1) for rank in (0, 1)]
# Ranks 0 and 1 hold two detectors, and ranks 2 and 3 the others.
GRID = [Block(25 * t, 25, 1, d + t, 0, 0, range(d, d + 2)) for d in (0, 2) for t in (0, 1)]
# Rank 0 has two observations, and ranks 1 and 2 have one each.
LIST = [Block(25 * i, 25, i + 1, max(0, i - 1), int(i == 1)) for i in range(4)]
CHANNELS = [replace(d, frequency_ghz=f) for d, f in zip(mission.DETECTORS, (140, 59.5, 140, 60.5))]
LEAP = observations(2, 70, 200)

CASES: dict[str, Litebird | Toast] = {
    "lbs-plate": Litebird(TWO, flags=True, rate=6),
    "lbs-no-plate": Litebird(TWO, plate=False, chunked=True, unit=("uK_CMB", 1e-6)),
    "lbs-angles": Litebird(TWO, stored_angles=True, chunked=True),
    "lbs-moving-detectors": Litebird(TWO, moving_detectors=True),
    "lbs-parts": Litebird(TWO, components=("sky", "dipole", "noise")),
    "lbs-total-and-part": Litebird(TWO, components=("tod", "dipole")),
    "lbs-blocks": Litebird(BLOCKS),
    "lbs-grid": Litebird(GRID),
    "lbs-list": Litebird(LIST),
    "lbs-two-blocks": Litebird(BLOCKS[:2]),
    "lbs-two-blocks-stated": Litebird(BLOCKS[:2], states_observation_start=True),
    "lbs-two-observations": Litebird([Block(25 * rank, 25, rank + 1, rank) for rank in range(2)]),
    "lbs-whole-turns": Litebird([Block(60 * rank, 60, rank + 1, rank) for rank in range(2)]),
    "lbs-sliced": Litebird(THREE, pid_seconds=50, flags=True, rate=6, chunked=True),
    "lbs-long": Litebird(observations(1, 4 * DAY, 0), rate=0.01, pid_seconds=1.5 * DAY),
    "lbs-frequencies": Litebird(TWO, detectors=CHANNELS),
    "lbs-leap-utc": Litebird(LEAP, start=Time("2016-12-31T23:58:00")),
    "lbs-leap-tdb": Litebird(LEAP, start=Time("2016-12-31T23:58:00", scale="tdb")),
    "lbs-moving": Litebird(SEASONS, rate=0.5, cut_quaternions=True),
    "lbs-frozen": Litebird(SEASONS, rate=0.5, cut_quaternions=True, frozen=True),
    "lbs-one-day": Litebird(observations(3, 1200, DAY / 3), rate=0.5, frozen=True),
    "lbs-no-dipole": Litebird(SEASONS, rate=0.5, cut_quaternions=True, dipole=False),
    "lbs-mission": Litebird(YEAR, rate=1, plate=False, cut_quaternions=True),
    "toast-equatorial": Toast(3, 70, 500, frame="equatorial", flags=True),
    "toast-ecliptic": Toast(2, 70, 500, plate=False),
    "toast-galactic": Toast(2, 70, 500, frame="galactic", other_units=True),
    "toast-no-dipole": Toast(2, 1200, DAY, rate=0.5, solar=False, orbital=False),
    "toast-no-orbit": Toast(2, 1200, 40 * DAY, rate=0.5, orbital=False),
    "toast-wrong-axes": Toast(4, 1200, 40 * DAY, 0.5, "equatorial", dipole_frame="ecliptic"),
    "toast-mission": Toast(52, 1200, 7.02 * DAY, rate=1, frame="equatorial"),
}
if flac.LIBRARY:
    CASES["toast-flac-64"] = Toast(2, 70, 70, flac_channels=2, flags=True, pid_seconds=30)
    CASES["toast-flac-32"] = Toast(2, 70, 70, flac_channels=1)


def write_astropy_references() -> None:
    """Dates from 1990 to 2060, as text and as seconds of TT, with the Earth's velocity."""
    mjds = np.r_[np.arange(47892.3, 73500, 61.7), 57753.99999, 57754.00001]
    times = Time(mjds, format="mjd", precision=6)
    seconds = (times.tt - Time("J2000", scale="tt")).sec
    with h5py.File("astropy.h5", "w") as file:
        file["seconds"] = seconds
        file["velocity"] = [mission.earth(time, np.zeros(1))[1][0] for time in times.tdb]
        for name, text in dict(iso=times.iso, isot=times.isot, yday=times.yday).items():
            file[name] = text.astype("S")
        file["mjd"] = times.to_value("mjd", "bytes")
        for name, rotation in mission.FRAMES.items():
            file[name] = rotation.apply(np.eye(3))


def write_all() -> None:
    for name, case in CASES.items():
        case.write(Path(name))
    hp.write_map("sky.fits", mission.SKY, column_units="K_CMB", coord="G", dtype=np.float32)
    hp.write_map("sky-without-unit.fits", mission.SKY, coord="G", dtype=np.float32)
    latitude = hp.pix2ang(8, np.arange(768), lonlat=True)[1]
    hp.write_map("mask.fits", abs(latitude) > 8, coord="G", dtype=np.float32)
    write_astropy_references()
    if flac.LIBRARY:
        flac.write_cases(Path("flac"))
