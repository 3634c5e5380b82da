"""The benchmarks' inputs. They are made once, and kept in target/performance."""

import functools
from pathlib import Path

import h5py

from product import HOME, gainsmith

FOLDER = HOME / "target" / "performance"
FIXED_PRIOR = "[gain.prior]\nsigma0 = 1e-4\nalpha = -2.5\n"
NO_MAPS = "[output]\nmaps = false\n"
DETECTORS = 4

HOUR_LONG_PIDS = """
sky = {{ nside = 512 }}
[scan]
pid_seconds = 3600
length_scatter = 0.1
nutation_arcmin = 2
spin_wander = 0.001
horn_offset_deg = 2
{scan}
[[band]]
preset = "lfi30"
beam_spill = 0.001
sidelobe_fraction = 0.001
"""
SCANS = {
    "rings": "pids = 96\nspan_days = 4",
    "no-rings": "pids = 32\nspan_days = 2\naxis_deg_per_hour = 30",
    "offset": "pids = 16\nspan_days = 365\noffset_uK = 1e7",
    "year": "pids = 960\nspan_days = 365",
}


def write(path: Path, text: str) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text)
    return path


def hours(scan: str) -> Path:
    """The folder of some hour-long PIDs of LFI's 30 GHz band, as Commander3 files."""
    mission, text = FOLDER / f"{scan}.toml", HOUR_LONG_PIDS.format(scan=SCANS[scan])
    folder = FOLDER / scan
    if not ((folder / "run.toml").exists() and mission.exists() and mission.read_text() == text):
        gainsmith("simulate", write(mission, text), "--output", folder, "--overwrite")
    return folder


@functools.cache
def samples_per_pid(scan: str) -> float:
    """Of all detectors together."""
    counts = []
    for path in hours(scan).glob("band_030/tod_*.h5"):
        with h5py.File(path) as file:
            counts += [int(file[pid]["common/ntod"][0]) for pid in file if pid != "common"]
    return DETECTORS * sum(counts) / len(counts)


def run_file(scan: str, model: str) -> Path:
    """The models are plain, fit (the noise), full (with all the optics) and coarse (maps)."""
    folder = hours(scan)
    # Only keys that the release has too.
    plain = (
        '[[band]]\nname = "030"\nfilelist = "band_030/filelist.txt"\nfrequency_ghz = 28.4\n'
        'sky_map = "band_030/sky.fits"\nmask = "band_030/mask.fits"\n'
    )
    more = {
        "plain": "",
        "fit": 'noise = "fit"\n',
        "full": 'beam_moments = "band_030/beam_moments.csv"\nsidelobes = "band_030/instrument.h5"\n'
        '[sky]\nquadrupole = "sample"\n',
        "coarse": "[output]\nmap_nside = 64\n",
    }
    return write(folder / f"{model}.toml", plain + more[model])


def long_mission(folder: Path, pids: int, prior: str, bands: tuple[str, ...] = ("30",)) -> Path:
    """A run file for four years of one-minute PIDs, each as sensitive as an hour of LFI's."""
    mission = f"scan = {{ pids = {pids}, span_days = 1461, pid_seconds = 60 }}\n"
    mission += "drift = { sigma0 = 1e-6, annual = 0.01 }\n"
    run = '[chain]\nchains = 1\nburn_in = 10\nsamples = 100000\ncache = "cache"\n'
    run += f'output = "{"fixed" if prior else "learnt"}"\n' + NO_MAPS + prior
    for band in bands:
        mission += f'[[band]]\npreset = "lfi{band}"\nsample_rate_hz = 1\nnside = 32\n'
        mission += "noise_scale = 0.13\n"
        run += f'[[band]]\nname = "0{band}"\nsimulation = "mission.toml"\n'
    # Three long gaps and many short ones.
    gaps = [f'"{pids * k // 5}-{pids * k // 5 + pids * k // 400}"' for k in (1, 2, 4)]
    gaps += [str(pid) for pid in range(7, pids, 97)]
    mission = mission.replace(" }", f", gaps = [{', '.join(gaps)}] }}", 1)
    own = folder / f"{pids}-{'-'.join(bands)}"
    write(own / "mission.toml", mission)
    return write(own / ("fixed.toml" if prior else "learnt.toml"), run)
