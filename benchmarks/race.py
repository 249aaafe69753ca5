"""Races mincc against its peers, side by side, on a folder of classes.

Each instance is solved once, on one thread, and the whole Python call is timed. Every answer is
checked. The exit code is 1 if mincc fails, answers wrongly or does not finish anywhere.

Example: python benchmarks/race.py --hard --only car pigs --fastest
"""

import shutil
import sys
from argparse import ArgumentParser, Namespace
from concurrent.futures import ThreadPoolExecutor
from importlib.util import find_spec
from pathlib import Path

from figures import ROOT, options, page_of, publish_blocks
from racing.against import against_block, time_pair
from racing.classes import class_file, class_folders, read_fixings, read_optima
from racing.d4_pass import d4_circuit, plain_pass
from racing.peer_heats import preload, race_peers
from racing.peers import PEERS
from racing.programs import MODES, Entry, Made, Store, class_digest
from racing.report import blocks, hard_blocks, headline
from racing.results import Results
from racing.standings import Standing

PLOTS = "docs/images"


def _parser() -> ArgumentParser:
    parser = options(__doc__)
    add = parser.add_argument
    add("--hard", action="store_true", help="the hard race: its classes, targets and tables")
    add("--classes", type=Path, help="a folder of classes (default: the race's, in --shared)")
    add("--only", nargs="+", metavar="CLASS", help="race these classes alone")
    add("--modes", nargs="*", choices=MODES, help="`mincc compile`, `mincc learn`")
    add("--programs", type=Path, metavar="FOLDER", help="keep programs here, and reuse them")
    add("--relearn", action="store_true", help="make this checkout's programs again")
    add("--learn-only", action="store_true", help="make the programs and circuits, then stop")
    add("--jobs", type=int, default=1, help="programs to make at once; heats always run alone")
    add("--time-limit", type=float, default=10, help="seconds for each of mincc's solves")
    add("--peers", nargs="*", choices=PEERS, help="default: all that are installed")
    add("--peer-seconds", type=float, default=30, help="a peer's time for a class")
    add("--d4-seconds", type=float, default=10, help="d4's time for a class; 0 leaves d4 out")
    add("--against", metavar="PYTHON", help="race another installation of mincc, not the peers")
    add("--rounds", type=int, default=5, help="with --against: the turns that each one takes")
    add("--results", type=Path, metavar="FILE", help="merge the results into this JSON file")
    add("--report", action="store_true", help="race nothing, and give the tables of --results")
    add("--block", help="with --write: the name of the tables' place in the manual")
    effort = parser.add_mutually_exclusive_group().add_argument
    for word, text in [
        ("fastest", "run one peer: the winner in --results, or else of a short trial"),
        ("thorough", "stop a peer only when it can no longer win"),
    ]:
        effort(f"--{word}", dest="effort", action="store_const", const=word, help=text)
    return parser


def parse() -> Namespace:
    parser = _parser()
    chosen = parser.parse_args()
    if not chosen.classes and not chosen.shared:
        parser.error("give --classes or --shared, or set MINCC_SHARED")
    chosen.classes = chosen.classes or chosen.shared / f"{'hard-' * chosen.hard}classes"
    for name in "jobs", "rounds", "time_limit", "peer_seconds":
        if not 0 < getattr(chosen, name) < 1e4:
            parser.error(f"--{name.replace('_', '-')} must be above 0 and below 10,000")
    if chosen.report and not (chosen.results and chosen.results.exists()):
        parser.error("--report needs the --results of an earlier run")
    if chosen.against and not shutil.which(chosen.against):
        parser.error(f"--against: {chosen.against} is no program")
    if chosen.peers is None:
        chosen.peers = [name for name, peer in PEERS.items() if peer.version]
    for name in chosen.peers:
        if not PEERS[name].version:
            parser.error(f"{name} is not installed: pip install '.[peers]'")
    if chosen.hard or chosen.against:
        chosen.d4_seconds = 0
    if chosen.modes is None:
        chosen.modes = ["learned"] if chosen.hard or chosen.against else MODES
    chosen.modes = [mode for mode in MODES if mode in chosen.modes]
    if chosen.against and len(chosen.modes) != 1:
        parser.error("--against takes one mode")
    if chosen.write and chosen.block:
        page_of(chosen.block)
    return chosen


def stores_of(chosen: Namespace) -> list[Store]:
    """This checkout's, and then that of the installation to race against."""
    root, kept = chosen.programs or ROOT / "build/race", bool(chosen.programs)
    stores = [Store(root, kept and not chosen.relearn)]
    if chosen.against:
        python = Path(shutil.which(chosen.against) or "").absolute()
        stores.append(Store(root / "against", kept, str(python)))
    return stores


def check_layout(folder: Path) -> None:
    class_file(folder, "training")
    try:
        instances = len(read_fixings(class_file(folder, "instances")))
        optima = len(read_optima(class_file(folder, "optima")))
    except (ValueError, KeyError, TypeError) as error:
        raise SystemExit(f"{folder}: its instances or optima are malformed: {error!r}") from None
    if not 0 < instances == optima:
        raise SystemExit(f"{folder} has {instances} instances and {optima} optima")


def prepare(folder: Path, stores: list[Store], chosen: Namespace) -> dict[str, Made]:
    """This checkout's figures, for the modes in which every installation made a program."""
    made = {mode: [store.make(folder, mode) for store in stores] for mode in chosen.modes}
    d4_circuit_of(folder, stores[0], chosen)
    return {mode: figures[0] for mode, figures in made.items() if all(figures)}


def d4_circuit_of(folder: Path, store: Store, chosen: Namespace) -> Path | None:
    if chosen.d4_seconds <= 0 or not find_spec("py_d4"):
        return None
    cache = store.root / f"{folder.name}-{class_digest(folder)}"
    return d4_circuit(folder, cache, chosen.d4_seconds)


def race(
    folder: Path, made: dict[str, Made], store: Store, earlier: Standing | None, chosen: Namespace
) -> Standing:
    heats = {mode: store.time(folder, mode, chosen.time_limit) for mode in made}
    entries = {mode: Entry(made[mode], heat) for mode, heat in heats.items() if heat}
    known = earlier.field if earlier else None
    field = race_peers(folder, chosen.peers, chosen.peer_seconds, chosen.effort, known)
    circuit = d4_circuit_of(folder, store, chosen)
    plain = plain_pass(folder, circuit) if circuit else None
    size = store.circuit_size(folder, chosen.time_limit) if plain else None
    standing = Standing(folder.name, entries, field, plain, size)
    ratios = (f", {mode} {ratio:.1f}x" for mode in entries if (ratio := standing.ratio(mode)))
    print(f"{folder.name}: fastest peer {field.winner}{''.join(ratios)}", file=sys.stderr)
    return standing


def report(standings: list[Standing], store: Store, chosen: Namespace) -> None:
    from racing.plot import draw  # late: the commands' peak memory would count this process's

    last, name = chosen.modes[-1], "hard" if chosen.hard else "race"
    whole = chosen.write and not chosen.block
    if chosen.hard:
        publish_blocks(hard_blocks(standings, last, chosen.block or name), chosen.write)
    else:
        found = blocks(standings, chosen.modes)
        if chosen.block:
            publish_blocks({chosen.block: found.pop(f"race-{last}")}, chosen.write)
        publish_blocks(found, whole)
    if whole and last == "learned":
        publish_blocks({f"{name}-headline": headline(standings, last)}, whole)
    draw(standings, chosen.modes, (ROOT / PLOTS if whole else store.root) / f"{name}.svg")


def main() -> int:
    chosen = parse()
    stores, results = stores_of(chosen), Results(chosen.results)
    folders = [] if chosen.report else class_folders(chosen.classes, chosen.only)
    for folder in folders:
        check_layout(folder)
    with ThreadPoolExecutor(chosen.jobs) as pool:
        prepared = list(pool.map(lambda folder: prepare(folder, stores, chosen), folders))
    if chosen.learn_only:
        return any(len(made) < len(chosen.modes) for made in prepared)
    preload(chosen.peers)
    for folder, made in zip(folders, prepared, strict=True):
        if chosen.against:
            turns = chosen.modes[0], stores, chosen.rounds, chosen.time_limit
            results.add_pair(folder.name, time_pair(folder, *turns) if made else None)
        else:
            earlier = results.standings.get(folder.name)
            results.add_standing(race(folder, made, stores[0], earlier, chosen))

    shown = class_folders(chosen.classes, chosen.only if chosen.report else None)
    kept = results.pairs if chosen.against else results.standings
    found = {folder.name: kept[folder.name] for folder in shown if folder.name in kept}
    if not found:
        raise SystemExit(f"{chosen.results} has no results for these classes")
    if chosen.against:
        publish_blocks({chosen.block or "against": against_block(found)}, chosen.write)
        return not all(found.values())
    if chosen.modes:
        report(list(found.values()), stores[0], chosen)
    return any(
        mode not in standing.entries or not standing.entries[mode].heat.sound
        for standing in found.values()
        for mode in chosen.modes
    )


if __name__ == "__main__":
    sys.exit(main())
