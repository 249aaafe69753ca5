"""A JSON file of results by class. A run replaces the classes that it raced, and keeps the rest."""

import json
from pathlib import Path
from typing import Any

from racing.against import Pair
from racing.d4_pass import PlainPass
from racing.own_heat import OwnHeat
from racing.peer_heats import Field
from racing.programs import Entry, Made
from racing.standings import Standing


class Results:
    def __init__(self, path: Path | None) -> None:
        """Without a path, results last for this run."""
        self._path = path
        self.standings: dict[str, Standing] = {}
        self.pairs: dict[str, Pair | None] = {}
        self._read()

    def add_standing(self, standing: Standing) -> None:
        self._read()
        self.standings[standing.name] = standing
        self._write()

    def add_pair(self, name: str, pair: Pair | None) -> None:
        self._read()
        self.pairs[name] = pair
        self._write()

    def _read(self) -> None:
        if not self._path or not self._path.exists():
            return
        try:
            kept = json.loads(self._path.read_text("utf-8"))
            self.standings = {name: _standing(**item) for name, item in kept["race"].items()}
            self.pairs = {name: item and Pair(**item) for name, item in kept["against"].items()}
        except (OSError, ValueError, LookupError, TypeError, AttributeError) as error:
            raise SystemExit(f"{self._path} holds no results of a race: {error!r}") from None

    def _write(self) -> None:
        if self._path:
            self._path.parent.mkdir(parents=True, exist_ok=True)
            unfinished = self._path.with_name(f"{self._path.name}.part")
            unfinished.write_text(
                json.dumps(_keyed({"race": self.standings, "against": self.pairs}))
            )
            unfinished.replace(self._path)


def _keyed(item: Any) -> Any:
    item = item._asdict() if hasattr(item, "_asdict") else item
    return {key: _keyed(item[key]) for key in item} if isinstance(item, dict) else item


def _standing(name: str, entries: Any, field: Any, plain: Any, circuit: Any) -> Standing:
    by_mode = {
        mode: Entry(Made(**entry["made"]), OwnHeat(**entry["heat"]))
        for mode, entry in entries.items()
    }
    return Standing(name, by_mode, Field(**field), plain and PlainPass(**plain), circuit)
