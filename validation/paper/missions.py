"""The simulated missions that several studies share."""

import math
import tomllib

import numpy as np

from harness.output import Output
from harness.process import HOME
from harness.pulls import Array
from lab import Lab, Settings, merged

PAPER_INPUTS = HOME / "inputs" / "paper-30ghz"
PAPER = tomllib.loads((PAPER_INPUTS / "mission.toml").read_text(encoding="utf-8"))


def solar_dipole_uk(
    amplitude_uk: float = 3362.08, longitude_deg: float = 264.021, latitude_deg: float = 48.253
) -> Array:
    """Galactic x, y and z; by default of the dipole that missions have."""
    lon, lat = np.radians([longitude_deg, latitude_deg])
    direction = [np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)]
    return amplitude_uk * np.array(direction)


def miniature(
    pids: int, pid_seconds: float, nside: int, rate_hz: float = 4, preset: str = "lfi30"
) -> Settings:
    """The paper's mission in fewer samples, with the noise lowered to keep its total depth."""
    share = pids * pid_seconds / (PAPER["scan"]["pids"] * PAPER["scan"]["pid_seconds"])
    band = {
        "preset": preset,
        "sample_rate_hz": rate_hz,
        "nside": nside,
        "noise_scale": math.sqrt(share),
    }
    scan = {"pids": pids, "pid_seconds": pid_seconds}
    return merged(PAPER, {"scan": scan, "sky": {"nside": nside}, "band": [band]})


def chain_of(samples: int, burn_in: int) -> Settings:
    return {"chain": {"samples": samples, "burn_in": burn_in}}


def known_sky(lab: Lab, ridge_move: bool = True) -> Output:
    """The paper's simulation and chain, with the true sky as a template."""
    return lab.run(
        "known-sky/" + ("default" if ridge_move else "no-ridge"),
        lab.sized(PAPER, miniature(200, 120, 16)),
        {
            **lab.sized(chain_of(3000, 1000), chain_of(550, 50)),
            "gain": {"ridge_move": ridge_move},
        },
    )
