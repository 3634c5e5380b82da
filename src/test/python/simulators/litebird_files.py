"""Writes the mission in the layout of litebird_sim."""
import json
from dataclasses import dataclass, field
from pathlib import Path

import h5py
import healpy as hp
import numpy as np
from astropy.time import Time, TimeDelta
from scipy.spatial.transform import Slerp

import mission
from mission import DAY, FRAMES, Array, Detector

KNOT_SECONDS = 60.0
PLATE_START = 0.2


@dataclass
class Block:
    """One file. Times count from the simulation's start."""

    start: float
    seconds: float
    pid: int
    rank: int = 0
    local_index: int = 0
    observation_start: float | None = None
    rows: range | None = None


def observations(count: int, seconds: float, spacing: float) -> list[Block]:
    return [Block(i * spacing, seconds, i + 1, local_index=i) for i in range(count)]


@dataclass
class Litebird:
    blocks: list[Block]
    start: Time = field(default_factory=lambda: Time("2022-03-04T05:06:07.891234"))
    rate: float = 5.0
    detectors: list[Detector] = field(default_factory=lambda: mission.DETECTORS)
    plate: bool = True
    pid_seconds: float | None = None
    frozen: bool = False
    dipole: bool = True
    # How the files are written.
    stored_angles: bool = False
    cut_quaternions: bool = False
    moving_detectors: bool = False
    states_observation_start: bool = False
    chunked: bool = False
    flags: bool = False
    components: tuple[str, ...] = ("tod",)
    unit: tuple[str, float] = ("K_CMB", 1.0)

    def write(self, folder: Path) -> None:
        (folder / "tod").mkdir(parents=True)
        expected = mission.Expected()
        random = np.random.default_rng(2)
        in_file_order = sorted(self.blocks, key=lambda block: (block.rank, block.local_index))
        for block in self.blocks:
            index = in_file_order.index(block)
            with h5py.File(folder / "tod" / f"litebird_tod{index:04d}.h5", "w") as file:
                file.attrs.update(mpi_rank=block.rank, mpi_size=in_file_order[-1].rank + 1)
                file.attrs.update(global_index=index, local_index=block.local_index)
                self.write_block(file, block, expected, random)
        expected.write(folder)

    def velocity(self, block: Block, seconds: Array) -> Array:
        """Galactic, in m/s: the point L2 and a Lissajous figure about it."""
        if self.frozen:
            first = next(other for other in self.blocks if other.rank == block.rank)
            seconds = np.minimum(seconds, first.start + first.seconds)
        r, v = mission.earth(self.start, seconds)
        earth_speed = np.cross(r, v)[:, 2] / (r[:, :2] ** 2).sum(1)
        in_plane, out_of_plane = np.array([2.02104, 1.98507]) * 2 * np.pi / (365 * DAY)
        phase = in_plane * seconds
        across = earth_speed * np.cos(phase) + 1j * in_plane * np.sin(phase)
        xy = -244450e3 * across * np.exp(1j * earth_speed * seconds)
        z = 137388e3 * out_of_plane * np.cos(out_of_plane * seconds - np.radians(47.944))
        to_l2 = 1 + 1496509e3 / np.linalg.norm(r, axis=1, keepdims=True)
        return FRAMES["ecliptic"].apply(v * to_l2 + np.transpose([xy.real, xy.imag, z]))

    def time(self, seconds: float) -> Time:
        return self.start + TimeDelta(seconds, format="sec")

    def dataset(self, file: h5py.File, name: str, data: Array) -> h5py.Dataset:
        if not self.chunked:
            return file.create_dataset(name, data=data)
        chunks = tuple(2 * length // 3 or 1 if length < 9 else 37 for length in data.shape)
        return file.create_dataset(name, data=data, chunks=chunks, compression="gzip")

    def write_block(
        self, file: h5py.File, block: Block, expected: mission.Expected, random: np.random.Generator
    ) -> None:
        rows = block.rows or range(len(self.detectors))
        file.attrs["det_idx"] = json.dumps(list(rows))
        seconds = block.start + np.arange(round(block.seconds * self.rate)) / self.rate
        began = block.start if block.observation_start is None else block.observation_start
        chi = PLATE_START + mission.PLATE_SPEED * (seconds - began)
        end = seconds[-1] if self.cut_quaternions else max(b.start + b.seconds for b in self.blocks)
        knots = np.arange(block.start * self.cut_quaternions, end + 2 * KNOT_SECONDS, KNOT_SECONDS)
        velocity = self.velocity(block, seconds)
        pids = mission.pids(seconds, self.pid_seconds, block.pid)
        bad = self.write_flags(file, len(rows), seconds.size)
        parts, pointings = [], []
        for row, detector in enumerate(self.detectors[i] for i in rows):
            offset = detector.offset
            if self.moving_detectors:
                offset = mission.about("x", 0.01 * np.sin(knots / 50)) * offset
            self.dataset(file, f"rot_quaternion_{row:04d}", np.atleast_2d(offset.as_quat()))
            rotation = Slerp(knots, mission.boresight(knots) * offset)(seconds)
            pointings.append(np.transpose(mission.angles(rotation)) - [0, 0, np.pi / 2])
            theta, phi, alpha = mission.angles(FRAMES["ecliptic"] * rotation)
            psi = alpha - np.pi / 2 + (2 * chi - detector.angle if self.plate else detector.angle)
            gain = mission.drift(detector, block.start)
            moving = velocity + mission.SOLAR
            doppler = mission.dipole(hp.ang2vec(theta, phi), moving, detector.frequency_ghz)
            seen = mission.sky(theta, phi, psi, detector.efficiency)
            noise = mission.noise(random, seconds.size, self.rate)
            part = gain * np.array([seen, self.dipole * doppler, noise])
            parts.append(part)
            expected.add(pids, detector, gain, theta=theta, phi=phi, psi=psi,
                         signal=part.sum(0), velocity=velocity, flag=bad[row])
        self.write_signal(file, block, began, rows, np.array(parts))
        self.write_pointing(file, knots, np.array(pointings), chi)

    def write_flags(self, file: h5py.File, rows: int, count: int) -> Array:
        bad = np.zeros((rows, count), bool)
        if self.flags:
            self.dataset(file, "global_flags", np.array([[50, 10, count - 60], [0, 8, 0]]))
            # The last length is too large for its type, and HDF5 clips it.
            runs = np.minimum([[20, 100, count - 120], [0, 2, 0]], 255).astype(np.uint8)
            self.dataset(file, "flags_0001", runs)
            bad[:, 50:60] = bad[1, 20:120] = True
        return bad

    def write_signal(
        self, file: h5py.File, block: Block, began: float, rows: range, parts: Array
    ) -> None:
        described = [
            dict(name=d.name, bandcenter_ghz=d.frequency_ghz, pol_angle_rad=d.angle,
                 pol_efficiency=d.efficiency, net_ukrts=1e6 * mission.NET, squid=None,
                 fknee_mhz=1e3 * mission.KNEE, fmin_hz=1e-5, alpha=1.0, fwhm_arcmin=float("nan"))
            for d in (self.detectors[i] for i in rows)
        ]
        series = dict(tod=parts.sum(1), sky=parts[:, 0], dipole=parts[:, 1], noise=parts[:, 2])
        for name in self.components:
            attributes = self.dataset(file, name, np.float32(series[name] / self.unit[1])).attrs
            attributes.update(detectors=json.dumps(described), units=self.unit[0])
            attributes.update(mjd_time=True, sampling_rate_hz=self.rate)
            attributes["start_time"] = self.time(block.start).to_value("mjd", "bytes")
            if self.states_observation_start:
                attributes["start_time_global"] = self.time(began).to_value("mjd", "bytes")

    def write_pointing(self, file: h5py.File, knots: Array, pointings: Array, chi: Array) -> None:
        if self.stored_angles:
            self.dataset(file, "pointings", pointings)
            if self.plate:
                self.dataset(file, "hwp_angle", chi % (2 * np.pi))
            return
        # A quaternion and its negative are one rotation.
        quaternions = mission.boresight(knots).as_quat() * (-1) ** np.arange(knots.size)[:, None]
        stored = self.dataset(file, "pointing_provider_rot_quaternion", quaternions)
        stored.attrs.update(start_time=str(self.time(knots[0])), sampling_rate_hz=1 / KNOT_SECONDS)
        if self.plate:
            stored = file.create_dataset("pointing_provider_hwp", dtype=float)
            stored.attrs.update(ang_speed_radpsec=mission.PLATE_SPEED, start_angle_rad=PLATE_START)
