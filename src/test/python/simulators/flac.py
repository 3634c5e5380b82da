"""Encodes FLAC streams with the reference library, libFLAC 1.4 or later."""
import ctypes
import ctypes.util
import tempfile
from pathlib import Path
from typing import Any

import numpy as np


def library() -> ctypes.CDLL | None:
    name = ctypes.util.find_library("FLAC")
    return ctypes.CDLL(name) if name and int(name.split(".")[2]) >= 12 else None


LIBRARY = library()


def encode(samples: Any, bits: int = 32, level: int = 5, block: int = 0, rate: int = 8000) -> bytes:
    """The samples have a column for each channel."""
    assert LIBRARY
    values = np.ascontiguousarray(samples, np.int32)
    LIBRARY.FLAC__stream_encoder_new.restype = ctypes.c_void_p
    encoder = ctypes.c_void_p(LIBRARY.FLAC__stream_encoder_new())
    settings = dict(streamable_subset=0, channels=values.shape[1], bits_per_sample=bits,
                    compression_level=level, blocksize=block, sample_rate=rate)
    for name, value in settings.items():
        assert getattr(LIBRARY, "FLAC__stream_encoder_set_" + name)(encoder, value)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "stream.flac")
        assert LIBRARY.FLAC__stream_encoder_init_file(encoder, bytes(path), None, None) == 0
        data = values.ctypes.data_as(ctypes.c_void_p)
        assert LIBRARY.FLAC__stream_encoder_process_interleaved(encoder, data, len(values))
        assert LIBRARY.FLAC__stream_encoder_finish(encoder)
        LIBRARY.FLAC__stream_encoder_delete(encoder)
        return path.read_bytes()


def write_cases(folder: Path) -> None:
    """Streams that call for each kind of subframe and of stereo, beside their samples."""
    random = np.random.default_rng(4)
    count = 9001
    wave = 2e9 * np.sin(np.arange(count) / 40)
    small = random.normal(size=(2, count)) * 300
    full = random.integers(-(2**31), 2**31, size=count)
    cases: dict[str, tuple[Any, dict[str, int]]] = {
        "constant": ([np.full(count, -(2**31))], {}),
        "verbatim": ([full], dict(block=192)),
        "fixed": ([wave + small[0]], dict(level=0, block=1152, rate=19)),
        "linear": ([wave + small[0]], dict(level=8, block=1000, rate=50000)),
        "wasted-bits": ([np.int32(small[0]) * 1024], dict(block=16, rate=100010)),
        "spikes": ([np.where(np.arange(count) % 997 == 0, full, 0)], {}),
        "left-side": ([wave / 2, wave / 2 + small[0]], dict(level=8)),
        "side-right": ([wave / 2 + small[0], wave / 2], dict(level=8)),
        "mid-side": ([wave + small[0], wave - small[0] + 1], dict(level=8)),
        "side-of-33-bits": ([wave + small[0], -wave - small[0]], dict(level=8)),
        "independent": ([full, small[1]], {}),
        "16-bits": (small, dict(bits=16, block=200)),
    }
    folder.mkdir()
    for name, (channels, options) in cases.items():
        samples = np.transpose(channels).astype(np.int32)
        (folder / f"{name}.flac").write_bytes(encode(samples, **options))
        (folder / f"{name}.int32").write_bytes(samples.astype(">i4").tobytes())
