"""A small LiteBIRD-like mission, worked out with scipy, astropy and healpy and none of our code."""
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import erfa  # type: ignore[import]
import h5py
import healpy as hp
import numpy as np
from astropy import units
from astropy.coordinates import BarycentricMeanEcliptic, CartesianRepresentation, Galactic, ICRS
from astropy.time import Time
from astropy.utils import iers
from scipy.spatial.transform import Rotation

iers.conf.auto_download = False

Array = Any
DAY = 86400.0
T_CMB = 2.72548
LIGHT = 299792458.0
AU = 149597870700.0
PLATE_SPEED = 46 * 2 * np.pi / 60
NET = 3e-6
KNEE = 0.02
NSIDE = 16
SOLAR = 3362.08e-6 / T_CMB * LIGHT * hp.ang2vec(264.021, 48.253, lonlat=True)


def to_galactic(frame: Any) -> Rotation:
    axes = frame(CartesianRepresentation(np.eye(3) * units.km)).transform_to(Galactic())
    return Rotation.from_matrix(axes.cartesian.xyz.value)


FRAMES = {
    "equatorial": to_galactic(ICRS),
    "ecliptic": to_galactic(BarycentricMeanEcliptic),
    "galactic": Rotation.identity(),
}

# The polarisation is strong, so that a wrong angle spoils a fit.
SKY = np.random.default_rng(1).normal(size=(3, 12 * NSIDE**2)) * [[60e-6], [20e-6], [20e-6]]


@dataclass(frozen=True)
class Detector:
    name: str
    offset: Rotation
    angle: float
    efficiency: float
    gain: float
    frequency_ghz: float = 60.0


DETECTORS = [
    Detector("0T", Rotation.identity(), 0.1, 1.0, 1.02),
    Detector("0B", Rotation.identity(), 1.6, 0.9, 0.97),
    Detector("1T", Rotation.from_rotvec([0.02, -0.05, 0.3]), 2.4, 0.8, 1.05),
    Detector("1B", Rotation.from_rotvec([0.02, -0.05, 0.3]), 0.8, 1.0, 0.99),
]


def about(axis: str, radians: Array) -> Rotation:
    return Rotation.from_rotvec(np.multiply.outer(radians, np.eye(3)["xyz".index(axis)]))


def boresight(seconds: Array) -> Rotation:
    """To ecliptic axes: a 20 min spin at 50 degrees, about an axis that precesses at 45."""
    turns = 2 * np.pi * seconds
    anti_sun = about("z", 1.75 + turns / (365.25 * DAY)) * about("y", np.pi / 2)
    axis = anti_sun * about("z", turns / 11540.88) * about("y", np.pi / 4)
    return axis * about("z", turns / 1200) * about("y", np.radians(50))


def earth(start: Time, seconds: Array) -> tuple[Array, Array]:
    """Barycentric position in m and velocity in m/s, in ecliptic axes."""
    knots = np.linspace(seconds[0], seconds[-1], 3 + int(np.ptp(seconds) / 3600))
    state = erfa.epv00(start.tdb.jd1, start.tdb.jd2 + knots / DAY)[1]
    turn = FRAMES["ecliptic"].inv() * FRAMES["equatorial"]
    position, velocity = (
        np.transpose([np.interp(seconds, knots, axis) for axis in turn.apply(state[key]).T])
        for key in "pv"
    )
    return position * AU, velocity * AU / DAY


def angles(rotation: Rotation) -> tuple[Array, Array, Array]:
    """Colatitude, longitude, and the angle of the x axis from south towards east."""
    theta, phi = hp.vec2ang(rotation.apply([0, 0, 1]))
    south = np.transpose([np.cos(theta) * np.cos(phi), np.cos(theta) * np.sin(phi), -np.sin(theta)])
    east = np.transpose([-np.sin(phi), np.cos(phi), 0 * phi])
    axis = rotation.apply([1, 0, 0])
    return theta, phi, np.arctan2((axis * east).sum(1), (axis * south).sum(1))


def dipole(direction: Array, velocity: Array, frequency_ghz: float) -> Array:
    """The Doppler-shifted black body, as a linearised temperature; 0 GHz gives the true one."""
    beta = velocity / LIGHT
    ratio = np.sqrt(1 - (beta**2).sum(1)) / (1 - (beta * direction).sum(1))
    if frequency_ghz == 0:
        return T_CMB * (ratio - 1)
    x = 0.0479924 * frequency_ghz / T_CMB
    return T_CMB * (np.expm1(x) / np.expm1(x / ratio) - 1) * np.expm1(x) / (x * np.exp(x))


def sky(theta: Array, phi: Array, psi: Array, efficiency: float) -> Array:
    i, q, u = SKY[:, hp.ang2pix(NSIDE, theta, phi)]
    return i + efficiency * (q * np.cos(2 * psi) + u * np.sin(2 * psi))


def noise(random: np.random.Generator, count: int, rate: float) -> Array:
    frequency = np.maximum(np.fft.rfftfreq(4 * count, 1 / rate), 1e-5)
    white = np.fft.rfft(random.normal(size=4 * count) * NET * np.sqrt(rate))
    return np.fft.irfft(white * np.sqrt(1 + KNEE / frequency))[:count]


def drift(detector: Detector, seconds: float) -> float:
    """The true gain of the observation that starts then."""
    phase = 2 * np.pi * seconds / (365 * DAY) + 10 * detector.angle
    return float(detector.gain * (1 + 2e-3 * np.sin(phase) + 1e-3 * np.sin(2.7 * phase)))


def pids(seconds: Array, pid_seconds: float | None, observation: int) -> Array:
    if pid_seconds is None:
        return np.full(seconds.size, observation)
    return 1 + ((seconds + 1e-9) // pid_seconds).astype(int)


class Expected:
    """Collects what a reader should find, and writes it as a group for each PID."""

    def __init__(self) -> None:
        self.series: dict[str, list[Array]] = {}
        self.gains: dict[tuple[str, int], float] = {}

    def add(self, pids: Array, detector: Detector, gain: float, **series: Array) -> None:
        for pid in np.unique(pids):
            self.gains[detector.name, pid] = gain
            for name, values in series.items():
                key = f"{pid}/{detector.name}/{name}"
                self.series.setdefault(key, []).append(values[pids == pid])

    def write(self, folder: Path) -> None:
        with h5py.File(folder / "expected.h5", "w") as file:
            # A long mission is checked by its gains instead.
            for key, pieces in self.series.items():
                if len(self.gains) < 50:
                    file[key] = np.concatenate(pieces).astype(float)
        rows = [f"{name},{pid},{gain!r}\n" for (name, pid), gain in self.gains.items()]
        (folder / "truth.csv").write_text("detector,pid,gain\n" + "".join(rows))
