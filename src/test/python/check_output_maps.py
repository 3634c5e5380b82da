"""Bins the calibrated data in ./tod by dense algebra, and checks the maps beside it."""
from pathlib import Path

import h5py
import healpy as hp
import numpy as np


def main() -> None:
    hits, solved = hp.read_map("a%2fb_hits.fits", field=None)
    normal = np.zeros((hits.size, 3, 3))
    sums = {"frequency": np.zeros((hits.size, 3)), "correlated_noise": np.zeros((hits.size, 3))}
    counted = np.zeros(hits.size)
    streams = 0
    for path in Path("tod").glob("pid_*.h5"):
        with h5py.File(path) as file:
            for detector in file.values():
                good = detector["pixel"][:] >= 0
                assert np.array_equal(good, np.isfinite(detector["signal"][:]))
                pixel, psi = detector["pixel"][:][good], detector["psi"][:][good].astype(float)
                row = np.stack([np.ones(psi.size), np.cos(2 * psi), np.sin(2 * psi)], axis=1)
                weighted = row / detector.attrs["sigma_K"] ** 2
                noise = np.repeat(detector["correlated_noise"], file.attrs["samples_per_block"])
                np.add.at(counted, pixel, 1)
                np.add.at(normal, pixel, weighted[:, :, None] * row[:, None, :])
                np.add.at(sums["frequency"], pixel, weighted * detector["signal"][:][good, None])
                np.add.at(sums["correlated_noise"], pixel, weighted * noise[:good.size][good, None])
                streams += 1
    assert np.array_equal(counted, hits) and np.array_equal(solved > 0, hits > 0)
    full, partial = solved == 3, solved == 1
    covariance = np.linalg.inv(normal[full])
    rms = hp.read_map("a%2fb_rms.fits", field=None).T
    np.testing.assert_allclose(rms[full] ** 2, np.einsum("pii->pi", covariance), rtol=1e-4)
    for kind, total in sums.items():
        maps = hp.read_map(f"a%2fb_{kind}.fits", field=None).T
        expected = np.einsum("pij,pj->pi", covariance, total[full])
        np.testing.assert_allclose(maps[full], expected, atol=2e-8)
        np.testing.assert_allclose(
            maps[partial, 0], total[partial, 0] / normal[partial, 0, 0], atol=2e-8)
        assert hp.mask_bad(maps[solved == 0]).all() and hp.mask_bad(maps[partial, 1:]).all()
    print(streams, *(np.sum(solved == count) for count in (0, 1, 3)), sep="\n")


if __name__ == "__main__":
    main()
