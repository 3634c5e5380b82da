"""One conventional pass over Commander3 files, in NumPy and Numba.

It decodes the pointing, projects the sky and the dipoles, averages to 1 Hz, bridges the gaps,
weights by FFT and multiplies. It shares no code with Gainsmith.
"""

from pathlib import Path
from typing import Any, Callable, TypeVar, cast

import h5py
import healpy
import numba
import numpy as np
import numpy.typing as npt
import scipy.fft

Array = npt.NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

T_CMB = 2.72548
LIGHT_M_PER_S = 299792458.0
GHZ_PER_KELVIN = 20.836619
SOLAR_BETA = 3362.08e-6 / T_CMB * healpy.ang2vec(264.021, 48.253, lonlat=True)
FLAG_MASK = 0x5D4000
TABLE_BITS = 12
COLUMNS = 6  # orbital dipole, three Solar dipole components, sky, data


def compiled(function: Function) -> Function:
    return cast(Function, numba.njit(fastmath=True)(function))


@compiled
def prefix_table(tree: Array, leaves: int) -> tuple[Array, Array]:
    """For each prefix of TABLE_BITS bits, the node that it leads to and the bits that takes."""
    nodes = np.empty(1 << TABLE_BITS, np.int32)
    lengths = np.empty(1 << TABLE_BITS, np.uint8)
    for prefix in range(1 << TABLE_BITS):
        node, used = tree[0], 0
        while node > leaves and used < TABLE_BITS:
            used += 1
            node = tree[node - 1] if prefix >> (TABLE_BITS - used) & 1 else tree[node - leaves]
        nodes[prefix], lengths[prefix] = node, used
    return nodes, lengths


@compiled
def decode(
    stream: Array, count: int, tree: Array, symbols: Array, nodes: Array, lengths: Array
) -> Array:
    """The running sum of a Huffman stream's symbols."""
    values = np.empty(count, np.int32)
    leaves = symbols.size
    window, held, next_byte, total = 0, 0, 1, 0
    for i in range(count):
        if held < 32:
            while held < 56:
                window = window << 8 | (stream[next_byte] if next_byte < stream.size else 0)
                held += 8
                next_byte += 1
        prefix = window >> (held - TABLE_BITS) & ((1 << TABLE_BITS) - 1)
        node = nodes[prefix]
        held -= lengths[prefix]
        while node > leaves:
            held -= 1
            node = tree[node - 1] if window >> held & 1 else tree[node - leaves]
        total += symbols[node - 1]
        values[i] = total
    return values


@compiled
def average(
    data: Array,
    pixels: Array,
    angles: Array,
    flags: Array,
    sky: Array,
    trig: Array,
    beta: Array,
    q: float,
    width: int,
) -> tuple[Array, Array]:
    """Block means of the templates and the data over the good samples, and the latter's counts."""
    blocks = data.size // width
    means = np.zeros((COLUMNS, blocks))
    counts = np.zeros(blocks, np.int32)
    inverse_gamma = np.sqrt(1 - beta[0] ** 2 - beta[1] ** 2 - beta[2] ** 2)
    for block in range(blocks):
        dipole = sum_x = sum_y = sum_z = signal = measured = 0.0
        count = 0
        for i in range(block * width, (block + 1) * width):
            p = pixels[i]
            if flags[i] & FLAG_MASK or sky[p, 6] == 0:
                continue
            x, y, z = sky[p, 0], sky[p, 1], sky[p, 2]
            along = beta[0] * x + beta[1] * y + beta[2] * z
            dipole += inverse_gamma / (1 - along) - 1 + (q - 1) * along * along
            sum_x += x
            sum_y += y
            sum_z += z
            signal += sky[p, 3] + sky[p, 4] * trig[angles[i], 0] + sky[p, 5] * trig[angles[i], 1]
            measured += data[i]
            count += 1
        if count:
            solar = SOLAR_BETA[0] * sum_x + SOLAR_BETA[1] * sum_y + SOLAR_BETA[2] * sum_z
            sums = (T_CMB * (dipole - solar), sum_x, sum_y, sum_z, signal, measured)
            for column in range(COLUMNS):
                means[column, block] = sums[column] / count
        counts[block] = count
    return means, counts


def gram_matrix(means: Array, good: Array, variance: float, knee: float, alpha: float) -> Array:
    """Y^T N^-1 Y over the good blocks, with the variance of a block and the knee per block."""
    times = np.arange(good.size)
    bridged = np.array([np.interp(times, times[good], column[good]) for column in means])
    # A cosine transform is the usual mirrored FFT at half the cost.
    length = scipy.fft.next_fast_len(good.size, real=True)
    modes = scipy.fft.dct(np.pad(bridged, ((0, 0), (0, length - good.size)), "symmetric"))
    frequencies = np.arange(1, length) / (2 * length)
    modes[:, 0] = 0
    modes[:, 1:] /= np.sqrt(variance * (1 + (frequencies / knee) ** alpha))
    whitened = scipy.fft.idct(modes, overwrite_x=True)[:, : good.size][:, good]
    return cast(Array, whitened @ whitened.T)


class Baseline:
    """A band that `gainsmith simulate` wrote. Making it loads the maps, which is not timed."""

    def __init__(self, folder: Path, frequency_ghz: float) -> None:
        rows = [line.split() for line in (folder / "filelist.txt").read_text().splitlines()[1:]]
        self.files: dict[Path, list[int]] = {}
        for row in rows:
            self.files.setdefault(folder / row[1].strip('"'), []).append(int(row[0]))
        with h5py.File(next(iter(self.files))) as file:
            self.detectors = [d.strip() for d in file["common/det"][()].decode().split(",")]
            self.rate_hz = float(np.ravel(file["common/fsamp"])[0])
            nside = int(np.ravel(file["common/nside"])[0])
            bins = int(np.ravel(file["common/npsi"])[0])
        psi = (np.arange(bins + 1) - 0.5) * 2 * np.pi / bins
        self.trig = np.column_stack([np.cos(2 * psi), np.sin(2 * psi)])
        # One row of 32 bytes per pixel, so that a sample touches one cache line.
        self.sky = np.zeros((12 * nside**2, 8), np.float32)
        self.sky[:, :3] = np.transpose(healpy.pix2vec(nside, np.arange(12 * nside**2)))
        self.sky[:, 3:6] = np.transpose(healpy.read_map(folder / "sky.fits", (0, 1, 2)))
        self.sky[:, 6] = healpy.read_map(folder / "mask.fits")
        half_x = frequency_ghz / (2 * GHZ_PER_KELVIN * T_CMB)
        self.q = half_x / np.tanh(half_x)
        self.samples = 0

    def reduce(self) -> dict[tuple[str, int], Array]:
        """The Gram matrix of each detector and PID."""
        self.samples = 0
        grams = {}
        for path, pids in self.files.items():
            with h5py.File(path) as file:
                for pid in pids:
                    for detector, gram in zip(self.detectors, self.reduce_pid(file[f"{pid:06d}"])):
                        grams[detector, pid] = gram
        return grams

    def reduce_pid(self, group: Any) -> list[Array]:
        common = group["common"]
        tree, symbols = common["hufftree"][()], common["huffsymb"][()]
        nodes, lengths = prefix_table(tree, symbols.size)
        beta = SOLAR_BETA + common["vsun"][()] / LIGHT_M_PER_S
        width = round(self.rate_hz)
        grams = []
        for detector in self.detectors:
            stored = group[detector]
            data = stored["tod"][()]
            pixels, angles, flags = (
                decode(np.frombuffer(stored[name][()], np.uint8), data.size, tree, symbols, nodes,
                       lengths)
                for name in ("pix", "psi", "flag")
            )
            means, counts = average(
                data, pixels, angles, flags, self.sky, self.trig, beta, self.q, width
            )
            gain, sigma_kelvin, knee_hz, alpha = stored["scalars"][()]
            variance = (gain * sigma_kelvin) ** 2 / width
            knee = knee_hz * width / self.rate_hz
            grams.append(gram_matrix(means, counts > 0.9 * width, variance, knee, alpha))
            self.samples += data.size
        return grams


def total_signal_gain(gram: Array) -> float:
    """The gain that a Gram matrix gives with the nominal Solar dipole and sky."""
    amplitudes = np.concatenate([[1], T_CMB * SOLAR_BETA, [1]])
    return float(amplitudes @ gram[:-1, -1] / (amplitudes @ gram[:-1, :-1] @ amplitudes))
