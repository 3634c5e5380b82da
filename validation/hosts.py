#!/usr/bin/python3
"""Shows that many ranks on four hosts draw the chain that one rank does.

The hosts are the nodes of tools/local-slurm: network namespaces under a real SLURM. For a known sky
and in map mode with refine, srun starts the same run on MPJ Express and on the system's MPI. Passes
if both give the same bits, and every draw of every gain is that of one rank up to rounding.

It needs root, h5py and the packages that tools/local-slurm names.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from harness import bits
from harness.figures import Figure, Scoreboard
from harness.output import Output

HOME = Path(__file__).resolve().parents[1]
LAUNCHER = os.environ.get("GAINSMITH", str(HOME / "tools" / "gainsmith"))
HOSTS = 4
MISSION = """\
scan = { pids = 70, pid_seconds = 120, gaps = ["21-23"] }
sky = { nside = 4 }
band = [{ preset = "lfi30", sample_rate_hz = 2, nside = 4, noise_scale = 0.01 }]
jump = [{ pid = 44, size = 0.03, detectors = ["27S"] }]
"""
# The layout is fixed, since each transport would choose its own. Pairs of ranks share each solve.
RUN_FILE = """\
chain = {{ samples = {samples}, burn_in = 2, chains = 1, checkpoint_every = 1000 }}
parallel = {{ group_size = 2 }}
sky = {{ {sky} }}
band = [{{ name = "030", filelist = "data/band_030/filelist.txt", frequency_ghz = 28.4, \
pencil_beams = true, mask = "data/band_030/mask.fits"{band} }}]
"""
# The keys of the sky, and further ones of the band.
SKIES = {
    "known": ('mode = "known"', ', sky_map = "data/band_030/sky.fits"'),
    "map": ('mode = "map", nside = 2, refine = true', ""),
}


def run(output: str, launcher: list[str], environment: dict[str, str]) -> Output:
    command = [*launcher, LAUNCHER, "run", "run.toml", "--output", output, "--threads", "1"]
    subprocess.run(command, env={**os.environ, **environment}, check=True,
                   stdout=subprocess.DEVNULL)
    return Output(Path(output), Path("data/truth.csv"))


def largest_offset(many: Output, one: Output) -> float:
    """Between the same draw of the same gain, in posterior standard deviations."""
    return max(float(np.max(np.abs(many.gain_trace(d) - one.gain_trace(d)) / one.sigma_gains[d]))
               for d in range(len(one.detectors)))


def study(name: str, options: argparse.Namespace, board: Scoreboard) -> None:
    print(name, flush=True)
    sky, band = SKIES[name]
    Path("run.toml").write_text(RUN_FILE.format(samples=options.samples, sky=sky, band=band))
    # The many ranks start sooner from an archive of the classes that one rank loaded.
    java = "-XX:TieredStopAtLevel=1 -Xlog:disable -Xmx256m"
    one = run(f"{name}, one", [],
              {"GAINSMITH_JAVA_OPTS": f"{java} -XX:ArchiveClassesAtExit=classes"})
    srun = ["srun", f"--nodes={HOSTS}", f"--ntasks={options.ranks}", "--kill-on-bad-exit=0"]
    stored = []
    for transport in ("mpj", "mpi"):
        start = time.monotonic()
        many = run(f"{name}, {transport}", srun, {
            "GAINSMITH_JAVA_OPTS": f"{java} -XX:SharedArchiveFile=classes",
            "GAINSMITH_TRANSPORT": transport,
            "SLURM_MPI_TYPE": options.mpi if transport == "mpi" else "none",
            # Open MPI spins while it waits, and the nodes claim more cores than there are.
            "OMPI_MCA_mpi_yield_when_idle": "1",
        })
        print(f"  took {time.monotonic() - start:.0f} s")
        used = many.summary["provenance"]["transport"]
        board.add(name, Figure(f"ranks on {used}", many.summary["ranks"],
                               options.ranks, options.ranks))
        board.add(name, Figure("largest offset from one rank's draw, in σ",
                               largest_offset(many, one), most=0.01))
        stored.append(bits.contents(many.folder))
    board.add(name, Figure(f"of {len(stored[0])} arrays and files, unequal between transports",
                           len(bits.differences(*stored)), most=0))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__,
                                     formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--ranks", type=int, default=32, help=f"from {HOSTS} to 64")
    parser.add_argument("--samples", type=int, default=12)
    parser.add_argument("--mpi", choices=["pmix", "pmi2"], default="pmix",
                        help="pmix for Open MPI, pmi2 for MPICH")
    parser.add_argument("--sky", choices=SKIES, help="only this one")
    parser.add_argument("--inside", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if not options.inside:
        subprocess.run([LAUNCHER, "setup"], check=True, stdout=subprocess.DEVNULL)
        command = [str(HOME / "tools" / "local-slurm"), sys.executable, *sys.argv, "--inside"]
        return subprocess.call(command, env={**os.environ, "LOCAL_SLURM_NODES": str(HOSTS)})

    board = Scoreboard()
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        Path("mission.toml").write_text(MISSION)
        subprocess.run([LAUNCHER, "simulate", "mission.toml", "--output", "data"], check=True,
                       stdout=subprocess.DEVNULL)
        for name in [options.sky] if options.sky else SKIES:
            study(name, options, board)
    return board.conclude()


if __name__ == "__main__":
    sys.exit(main())
