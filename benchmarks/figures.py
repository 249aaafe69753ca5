"""What every benchmark shares: its options, its tables, and their place in the manual."""

import argparse
import os
import platform
import re
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def options(description: str | None, writes: bool = True) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument(
        "--shared",
        type=Path,
        default=os.environ.get("MINCC_SHARED"),
        help="the folder that holds classes/ and data/ (default: $MINCC_SHARED)",
    )
    if writes:
        parser.add_argument("--write", action="store_true", help="put the figures into docs/")
    return parser


def machine() -> str:
    details = Path("/proc/cpuinfo")
    found = re.search(r"model name\s*: (.*)", details.read_text()) if details.exists() else None
    return (
        f"Measured on {found[1] if found else platform.machine()} ({os.cpu_count()} cores), "
        f"{platform.system()}, Python {platform.python_version()}."
    )


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def plot_path(name: str) -> Path:
    """For a picture that the manual does not show."""
    (folder := ROOT / "build/plots").mkdir(parents=True, exist_ok=True)
    return folder / f"{name}.svg"


def show(text: str) -> None:
    print(text, end="\n\n", flush=True)


def page_of(name: str) -> str:
    """The page of the manual that has a block of this name."""
    for path in ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md")):
        if f"<!-- figures: {name} -->" in path.read_text("utf-8"):
            return str(path.relative_to(ROOT))
    raise SystemExit(f"no page has a block named '{name}'")


def publish_blocks(blocks: Mapping[str, str], write: bool) -> None:
    for name, text in blocks.items():
        publish(name, text, write)


def publish(name: str, text: str, write: bool) -> None:
    """Print the text. With `write`, it also replaces the manual's block of this name."""
    show(text)
    if not write:
        return
    path = ROOT / page_of(name)
    block = re.compile(f"(<!-- figures: {re.escape(name)} -->\n).*?(<!-- end -->)", re.DOTALL)
    updated, found = block.subn(lambda old: f"{old[1]}{text}\n{old[2]}", path.read_text("utf-8"))
    if not found:
        raise SystemExit(f"{path}: the block '{name}' has no end")
    path.write_text(updated, "utf-8")
