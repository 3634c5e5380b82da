"""Writes into the current folder the maps that the tests of org.gainsmith.sky compare against."""
from typing import Any

import h5py
import healpy as hp
import numpy as np
from astropy import units
from astropy.io import fits

NSIDE = 32
T_CMB = 2.72548 * units.K


def write(name: str, maps: Any, unit: str | None = "K_CMB", **options: Any) -> None:
    options.setdefault("dtype", np.float32)
    hp.write_map(name, maps, column_units=unit, **options)


def coefficients(lmax: int, seed: int) -> Any:
    """T, E and B of unit variance, with no polarisation below l = 2."""
    ell, m = hp.Alm.getlm(lmax)
    parts = np.random.default_rng(seed).normal(size=(2, 3, ell.size))
    alm = parts[0] + 1j * parts[1] * (m > 0)
    alm[1:, ell < 2] = 0
    return alm


def spellings() -> None:
    """One sky in each of the forms that a map can come in."""
    alm = 1e-5 * coefficients(10, 1)
    sky = hp.alm2map(alm, NSIDE)
    write("clean.fits", sky)
    write("gzipped.fits.gz", sky)
    write("nested.fits", hp.reorder(sky, r2n=True), nest=True)
    write("double_micro.fits", sky * 1e6, "muK", dtype=np.float64, fits_IDL=False)
    write("wmap_style.fits", sky * 1e3, "mK, thermodynamic", column_names=["A0", "Q", "U"])
    write("unnamed.fits", sky, "Kcmb", column_names=["COLUMN_1", "COLUMN_2", "COLUMN_3"])
    write("iau.fits", sky * [[1], [1], [-1]], extra_header=[("POLCCONV", "IAU")])
    write("extra_columns.fits", [*sky, *(sky + 1)],
          column_names=["I_STOKES", "Q_STOKES", "U_STOKES", "HITS", "II_COV", "IQ_COV"])
    write("with_hits.fits", sky, column_names=["I_STOKES", "HITS", "II_COV"])
    write("other_fields.fits", sky, column_names=["AMPLITUDE", "BETA", "TAU"])
    write("no_unit.fits", sky * 1e3, None)
    frequency = 70.4 * units.GHz
    brightness = (1 * units.K).to(
        units.MJy / units.sr, units.thermodynamic_temperature(frequency, T_CMB))
    antenna = brightness.to(units.uK, units.brightness_temperature(frequency))
    write("brightness.fits", sky * brightness.value, "MJy/sr")
    write("antenna.fits", sky * antenna.value, "uK_RJ")
    for frame, name in (("E", "ecliptic"), ("C", "equatorial")):
        turned = hp.Rotator(coord=["G", frame]).rotate_alm(alm.copy())
        write(f"{name}.fits", hp.alm2map(turned, NSIDE), coord=frame)
    holed = sky.copy()
    holed[:, ::7] = hp.UNSEEN
    write("unseen.fits", holed)
    write("partial.fits", hp.reorder(holed, r2n=True), nest=True, partial=True)
    with fits.open("clean.fits") as hdus:
        fits.HDUList([hdus[0], fits.ImageHDU(np.ones((50, 50))), hdus[1]]).writeto("second.fits")
    fits.PrimaryHDU(np.ones((4, 4))).writeto("image.fits")


def masks() -> None:
    """The sky north of Galactic latitude 30 degrees."""
    centres = hp.pix2vec(NSIDE, np.arange(12 * NSIDE**2))
    good = centres[2] > 0.5
    write("mask_bytes.fits", hp.reorder(good * 1, r2n=True), None, nest=True, dtype=np.uint8)
    write("mask_unseen.fits", np.where(good, 1, hp.UNSEEN), None)
    height = hp.Rotator(coord=["E", "G"])(np.array(centres))[2]
    write("mask_ecliptic.fits", height > 0.5, None, coord="E", dtype=np.int16)


def packed(alm: Any, lmax: int) -> Any:
    """Coefficients as a Commander instrument file holds them."""
    ell, m = hp.Alm.getlm(lmax)
    values = np.zeros((lmax + 1) ** 2)
    values[ell**2 + ell - m] = np.sqrt(2) * alm.imag
    values[ell**2 + ell + m] = np.where(m > 0, np.sqrt(2), 1) * alm.real
    return values


def harmonics() -> None:
    """Transforms up to orders whose first Legendre function underflows a double."""
    with h5py.File("alm.h5", "w") as out:
        for nside, lmax in ((6, 17), (150, 440)):
            alm = coefficients(lmax, nside)
            write(f"synthesis_{nside}.fits", hp.alm2map(alm, nside), fits_IDL=False)
            alm.view(float).astype(">f8").tofile(f"alm_{nside}.bin")
        alm = coefficients(12, 3)
        alm[0, 0] = 20
        for index, name in enumerate("TEB"):
            out[f"27M/sl/{name}"] = packed(alm[index], 12)
        out["27M/slmmax"] = [12]
        out["27M/beam/T"] = packed(alm[0], 12).astype(np.float32)
        write("beam.fits", hp.alm2map(alm, NSIDE))
    rough = hp.alm2map(coefficients(3 * NSIDE - 1, 4), NSIDE)
    write("rough.fits", rough)
    write("smoothed.fits", hp.smoothing(rough, fwhm=np.radians(8), lmax=90))  # as far as ours


if __name__ == "__main__":
    spellings()
    masks()
    harmonics()
