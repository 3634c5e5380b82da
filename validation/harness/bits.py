"""Compares what two runs stored, bit for bit."""

from pathlib import Path

import h5py

# These name the output folder, which may differ.
UNCOMPARED = {"run/setting_values"}


def datasets(path: Path) -> dict[str, bytes]:
    """Attributes are left out, since they hold the date and the transport."""
    found: dict[str, bytes] = {}

    def add(name: str, node: object) -> None:
        if isinstance(node, h5py.Dataset) and name not in UNCOMPARED:
            values = node[()]
            found[name] = repr(values.tolist()).encode() if values.dtype == object else bytes(
                values.tobytes())

    with h5py.File(path, "r") as file:
        file.visititems(add)
    return found


def contents(folder: Path) -> dict[str, bytes]:
    """Every draw and checkpoint, the setup, the tables, the checks and the maps, by name."""
    found: dict[str, bytes] = {}
    for path in [*folder.glob("*.h5"), *folder.glob("chain_*/*.h5")]:
        for name, values in datasets(path).items():
            found[f"{path.relative_to(folder)}: {name}"] = values
    for path in [*folder.glob("*.csv"), *folder.glob("checks.json"), *folder.glob("maps/*.fits")]:
        found[str(path.relative_to(folder))] = path.read_bytes()
    if "gains.csv" not in found:
        raise FileNotFoundError(folder / "gains.csv")
    return found


def differences(first: dict[str, bytes], second: dict[str, bytes]) -> list[str]:
    """The names that only one has, or whose contents differ."""
    return sorted(name for name in first.keys() | second.keys()
                  if first.get(name) != second.get(name))
