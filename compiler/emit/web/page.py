"""The files of a configurator: a page that holds all it needs, and the solver as an ES module."""

import base64
import gzip
import hashlib
import json
from pathlib import Path
from typing import Any

import jinja2

from mincc.compiler.compilation import Compilation
from mincc.compiler.emit.folder import write_folder
from mincc.compiler.emit.web.feature_tree import tree_in_clauses
from mincc.compiler.emit.web.layout import Layout, readable
from mincc.compiler.emit.web.wasm import TEMPLATES, require_compiler, web_assembly
from mincc.runtime.choices import value_text
from mincc.runtime.files import PathLike
from mincc.runtime.formula import Formula
from mincc.runtime.image import Image

SCRIPTS = ("model.js", "view.js", "page.js")
"""They share one scope in the page, in this order."""


def write_page(
    image: Image, compilation: Compilation, folder: PathLike, title: str | None, unit: str | None
) -> Path:
    require_compiler()
    display = image.vocabulary.display
    name = "" if compilation.formula.name == "model" else compilation.formula.name
    title = title or display.title or readable(name) or "Configurator"
    model = _description(image, compilation.formula) | {
        "title": title,
        "unit": display.unit if unit is None else unit,
    }
    packed = gzip.compress(web_assembly(image, compilation), compresslevel=6, mtime=0)
    solver = (
        f"const DESCRIPTION = {_json(_json(model))};\n"
        f'const WASM = "{base64.b64encode(packed).decode()}";\n{_template("solver.js")}'
    )
    # A page that is opened from a file may start no module as a worker.
    worker = solver.replace("\nexport ", "\n") + _template("worker.js")
    script = "\n".join(map(_template, SCRIPTS))
    page = jinja2.Template(_template("index.html"), autoescape=True, keep_trailing_newline=True)
    html = page.render(
        title=title,
        style=_template("page.css"),
        script=script,
        script_digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        worker=_json(worker),
    )
    files = {"index.html": html.encode(errors="replace"), "solver.mjs": solver.encode()}
    write_folder(Path(folder), files)
    return Path(folder, "index.html")


def _description(image: Image, formula: Formula) -> dict[str, Any]:
    vocabulary = image.vocabulary
    layout = Layout(vocabulary, vocabulary.display.groups or tree_in_clauses(formula))
    return {
        "scale": str(image.ranking.level(0).scale if image.ranking else image.scale),
        "names": ["", *map(vocabulary.name, range(1, vocabulary.size + 1))],
        "choices": [
            {"name": name, "values": list(map(value_text, values)), "first": first}
            for name, values, first in vocabulary.choices
        ],
        "inputs": list(vocabulary.inputs),
        "optionals": [switch.name for switch in vocabulary.switches],
        "labels": layout.labels,
        "sections": layout.sections,
        "children": layout.children,
    }


def _json(value: object) -> str:
    """With no `<`, nothing in it can end a script element."""
    return json.dumps(value, separators=(",", ":")).replace("<", "\\u003c")


def _template(name: str) -> str:
    return (TEMPLATES / name).read_text("utf-8")
