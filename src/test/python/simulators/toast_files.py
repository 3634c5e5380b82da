"""Writes the mission in the layout of TOAST 3."""
import json
from dataclasses import dataclass
from pathlib import Path

import h5py
import healpy as hp
import numpy as np
from astropy import units
from astropy.table import QTable
from astropy.time import Time

import flac
import mission
from mission import DETECTORS, FRAMES, Array

START = Time("2022-03-04T05:06:07.891")


@dataclass
class Toast:
    count: int
    seconds: float
    spacing: float
    rate: float = 5.0
    frame: str = "ecliptic"
    plate: bool = True
    pid_seconds: float | None = None
    flags: bool = False
    # What the dipole is made from.
    solar: bool = True
    orbital: bool = True
    dipole_frame: str | None = None
    dipole_ghz: float = 60.0
    # How the files are written.
    flac_channels: int = 0
    other_units: bool = False

    def write(self, folder: Path) -> None:
        expected = mission.Expected()
        random = np.random.default_rng(3)
        for index in range(self.count):
            # Names neither sort by time nor suit every file system.
            path = folder / "tod" / f"session{index % 2}" / f"obs_00:{99 - index}+00:00.h5"
            path.parent.mkdir(parents=True, exist_ok=True)
            with h5py.File(path, "w") as file:
                self.write_observation(file, index, expected, random)
        (folder / "tod" / "index.sqlite").write_text("not HDF5")
        expected.write(folder)

    def write_observation(
        self, file: h5py.File, index: int, expected: mission.Expected, random: np.random.Generator
    ) -> None:
        seconds = index * self.spacing + np.arange(round(self.seconds * self.rate)) / self.rate
        to_frame = FRAMES[self.frame].inv() * FRAMES["ecliptic"]
        boresight = mission.boresight(seconds)
        position, velocity = mission.earth(START, seconds)
        chi = mission.PLATE_SPEED * seconds % (2 * np.pi)
        file["shared/times"] = START.unix + seconds
        file["shared/boresight_radec"] = (to_frame * boresight).as_quat()
        file["shared/position"] = to_frame.apply(position) / 1e3
        file["shared/velocity"] = to_frame.apply(velocity) / 1e3
        if self.plate:
            file["shared/hwp_angle"] = chi
        bad = self.write_flags(file, seconds.size)

        velocity = FRAMES["ecliptic"].apply(velocity)
        assumed = FRAMES[self.dipole_frame or self.frame]
        solar = (FRAMES[self.frame] * assumed.inv()).apply(mission.SOLAR)
        pids = mission.pids(seconds, self.pid_seconds, index + 1)
        signals = []
        for row, detector in enumerate(DETECTORS):
            offset = detector.offset * mission.about("z", detector.angle)
            theta, phi, alpha = mission.angles(FRAMES["ecliptic"] * boresight * offset)
            psi = alpha + self.plate * 2 * (chi - detector.angle)
            moving = self.orbital * velocity + self.solar * solar
            gain = mission.drift(detector, seconds[0])
            signals.append(gain * (
                mission.sky(theta, phi, psi, detector.efficiency)
                + mission.dipole(hp.ang2vec(theta, phi), moving, self.dipole_ghz)
                + mission.noise(random, seconds.size, self.rate)))
            expected.add(pids, detector, gain, theta=theta, phi=phi, psi=psi,
                         signal=signals[-1], velocity=velocity, flag=bad[row])
        self.write_field(file, "signal", np.array(signals) * (1e3 if self.other_units else 1))
        file["detdata/signal"].attrs["units"] = "mK" if self.other_units else "K"
        file.attrs.update(toast_format_version=2, observation_samples=seconds.size)
        file.attrs["observation_detectors"] = json.dumps([d.name for d in DETECTORS])
        self.write_focalplane(file)

    def write_flags(self, file: h5py.File, count: int) -> Array:
        shared = np.zeros(count, np.uint8)
        own = np.zeros((len(DETECTORS), count), np.uint8)
        whole = np.zeros(len(DETECTORS), np.uint8)
        if self.flags:
            shared[10:20], shared[20:30] = 8, 16
            own[0, 40:50], own[1, 50:60] = 4, 8
            whole[2:] = 8, 1
            file["shared/boresight_radec"][10] = 0
        file["shared/flags"] = shared
        self.write_field(file, "flags", own)
        by_name = {d.name: int(bits) for d, bits in zip(DETECTORS, whole)}
        file.attrs["observation_detector_flags"] = json.dumps(by_name)
        return ((shared & 15) | (own & 7) | (whole[:, None] & 7)) != 0

    def write_field(self, file: h5py.File, name: str, values: Array) -> None:
        if not self.flac_channels:
            file["detdata/" + name] = values
            return
        group = file.create_group("detdata/" + name)
        whole = values.astype(np.int32)[:, :, None]
        if values.dtype == float:
            # With two channels the numbers fill more than 32 bits, and have either sign.
            gain = 1e15 if self.flac_channels == 2 else 1e11
            offsets = values.mean(1)
            group["stream_offsets"], group["stream_gains"] = offsets, np.full(len(values), gain)
            rounded = np.rint((values - offsets[:, None]) * gain).astype("<i8")
            whole = rounded.view("<i4").reshape(*values.shape, 2)[:, :, : self.flac_channels]
        streams = [flac.encode(row, block=100) for row in whole]
        group.attrs["flac_channels"] = str(whole.shape[2])
        group["compressed"] = np.frombuffer(b"".join(streams), np.uint8)
        group["stream_bytes"] = lengths = np.array([len(stream) for stream in streams])
        group["stream_starts"] = np.cumsum(lengths) - lengths

    def write_focalplane(self, file: h5py.File) -> None:
        """Its rows are in another order than the signal's."""
        rows = DETECTORS[::-1]
        ones = np.ones(len(rows))
        table = QTable(dict(
            name=[d.name.encode() for d in rows],
            quat=[(d.offset * mission.about("z", d.angle)).as_quat() for d in rows],
            gamma=[d.angle for d in rows] * units.rad,
            psi_pol=ones * units.rad,
            pol_leakage=[(1 - d.efficiency) / (1 + d.efficiency) for d in rows],
            psd_net=ones * mission.NET * units.K * units.s**0.5,
            psd_fknee=ones * mission.KNEE * units.Hz,
            psd_alpha=ones,
            bandcenter=ones * 60 * units.GHz,
        ))
        if self.other_units:
            others = dict(gamma="deg", psd_net="uK s(1/2)", psd_fknee="mHz", bandcenter="Hz")
            for name, unit in others.items():
                table[name] = table[name].to(unit)
        table.write(file.create_group("instrument"), path="focalplane", serialize_meta=True)
