"""Elements that are two to the model, and most likely one to whoever wrote them."""

from collections.abc import Callable
from contextlib import suppress
from unicodedata import category, normalize

from mincc.lang.builder.elements import Scalar, element_text
from mincc.runtime.choices import meaning
from mincc.runtime.errors import Place, warn

MAX_WARNINGS = 10


class Lookalikes:
    """Warns of those that differ only in case, spaces, encoding or a number's spelling."""

    def __init__(self) -> None:
        self._seen: set[Scalar] = set()
        self._first: dict[object, tuple[Scalar, Callable[[], Place]]] = {}
        self._warnings = 0

    def __contains__(self, element: Scalar) -> bool:
        return element in self._seen

    def add(self, element: Scalar, place: Callable[[], Place], quietly: bool = False) -> None:
        if element in self._seen:
            return
        self._seen.add(element)
        first, first_place = self._first.setdefault(_gist(element), (element, place))
        shown = [element_text(element), element_text(first)]
        if shown[0] == shown[1] or quietly or self._warnings == MAX_WARNINGS:
            return
        self._warnings += 1
        if normalize("NFC", shown[0]) == normalize("NFC", shown[1]):
            shown = [ascii(text)[1:-1] for text in shown]
        warn(
            f"'{shown[0]}' and '{shown[1]}' (at {first_place()}) are two elements; "
            "if they are one, spell them alike",
            place(),
        )


def _gist(element: Scalar) -> object:
    if not isinstance(element, str):
        return element
    if not element.isascii():
        with suppress(UnicodeError):  # UTF-8 that was once read as Windows-1252
            element = element.encode("cp1252").decode()
        element = "".join(it for it in normalize("NFKC", element) if category(it) != "Cf")
    text = "".join(element.casefold().split())
    number = (
        meaning(text.replace(",", "."))
        if text[-1:].isdigit() and text[0] in "+-.0123456789" and "_" not in text
        else None
    )
    return text if number is None else number
