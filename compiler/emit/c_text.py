"""A model's names as C identifiers, comments and strings. No name can end or break one."""

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping

from mincc.runtime.errors import printable

LONGEST_IDENTIFIER = 64
LONGEST_COMMENT = 120
LONGEST_STRING = 4095
"""What the C standard promises of a string literal."""


def identifier(name: str) -> str:
    """Upper-case ASCII, perhaps empty. A letter of another script becomes its code, as `U6C34`."""
    signed = re.sub(r"(?<=[(,\s])-(?=\d)", "minus ", name)
    letters = "".join(map(_spelling, unicodedata.normalize("NFKD", signed)))
    return "_".join(letters.upper().split())[:LONGEST_IDENTIFIER].rstrip("_")


def distinct_identifiers(names: Mapping[int, str]) -> dict[int, str]:
    """Names that would be spelt alike are told apart by their numbers, so none wins by chance."""
    plain = {number: identifier(name) for number, name in names.items()}
    uses = Counter(plain.values())
    distinct = {}
    for number, word in plain.items():
        if not word or uses[word] > 1:
            word = f"{word}_N{number}".lstrip("_")
            while word in uses:
                word += f"N{number}"
        distinct[number] = word
    return distinct


def comment(text: str) -> str:
    """To stand between the marks of a comment, on one line."""
    return re.sub(
        r"(?<=\*)(?=/)|(?<=/)(?=\*)|(?<=\?)(?=\?)", " ", printable(text)[:LONGEST_COMMENT]
    )


def string(text: str) -> str:
    """An expression for the text in UTF-8, with control characters spelt out."""
    data = printable(text).encode()
    if len(data) > LONGEST_STRING:
        return "(const char[]){" + "".join(f"'\\{byte:03o}'," for byte in data) + "0}"
    escaped = re.sub(rb'[^ -~]|["\\?]', lambda byte: b"\\%03o" % byte[0][0], data)
    return f'"{escaped.decode()}"'


def _spelling(char: str) -> str:
    if unicodedata.combining(char):
        return ""
    if not char.isalnum():
        return " "
    return char if char.isascii() else f"U{ord(char):04X}"
