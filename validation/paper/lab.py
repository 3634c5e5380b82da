"""Simulates missions and calibrates them, all in one Gainsmith process."""

import json
import shutil
from pathlib import Path
from typing import Any, Iterator, TypeVar

from harness.output import Output
from harness.process import Gainsmith

Settings = dict[str, Any]
T = TypeVar("T")


def toml(settings: Settings, prefix: str = "") -> Iterator[str]:
    """The lines of a TOML file; a dict is a table, and a list of dicts an array of tables."""
    tables = []
    for key, value in settings.items():
        if isinstance(value, dict):
            tables.append((f"[{prefix}{key}]", key, value))
        elif isinstance(value, list) and value and isinstance(value[0], dict):
            tables += [(f"[[{prefix}{key}]]", key, item) for item in value]
        else:
            yield f"{key} = {json.dumps(value, ensure_ascii=False)}"
    for heading, key, table in tables:
        yield f"\n{heading}"
        yield from toml(table, f"{prefix}{key}.")


def merged(base: Settings, changes: Settings) -> Settings:
    result = dict(base)
    for key, value in changes.items():
        nested = isinstance(value, dict) and key in base
        result[key] = merged(base[key], value) if nested else value
    return result


class Lab:
    """Every run has a folder with its mission.toml and run.toml, so it can be repeated by hand."""

    def __init__(
        self, gainsmith: Gainsmith, folder: Path, small: bool, resume: bool, threads: int
    ) -> None:
        self._gainsmith = gainsmith
        self.folder = folder
        self.small = small
        self._resume = resume
        self._threads = threads
        self._prepared: set[Path] = set()
        self._finished: set[Path] = set()

    def sized(self, full: T, small: T) -> T:
        return small if self.small else full

    def run(self, name: str, mission: Settings, settings: Settings) -> Output:
        """Calibrates a mission, once. Runs named "a/…" share their mission's reduced data."""
        folder = self.prepare(name)
        if folder not in self._finished:
            defaults = {
                "chain": {"chains": 1, "cache": "../cache"},
                "output": {"maps": False},
                "band": {"name": "030", "simulation": "mission.toml"},
            }
            whole = merged(defaults, settings)
            self._write(folder / "mission.toml", mission)
            self._write(folder / "run.toml", {**whole, "band": [whole["band"]]})
            self._gainsmith.command("run", folder / "run.toml", "--threads", self._threads)
            self._finished.add(folder)
        return Output(folder / "out")

    def true_sky(self, name: str, mission: Settings) -> Path:
        """Writes the first detector's IQU sky, without the dipoles and the injected quadrupole."""
        folder = self.prepare(name)
        self._write(folder / "mission.toml", mission)
        self._gainsmith.command("true-sky", folder / "mission.toml", folder / "sky.fits")
        return folder / "sky.fits"

    def prepare(self, name: str) -> Path:
        """The folder for a name "group/…"; what an earlier start left of that group goes first."""
        group = self.folder / "runs" / name.split("/")[0]
        if group not in self._prepared and group.exists() and not self._resume:
            shutil.rmtree(group)
        self._prepared.add(group)
        folder = self.folder / "runs" / name
        folder.mkdir(parents=True, exist_ok=True)
        return folder

    @staticmethod
    def _write(path: Path, settings: Settings) -> None:
        path.write_text("\n".join(toml(settings)).lstrip() + "\n", encoding="utf-8")
