"""Prints what `mincc run` finds, with the extras that were asked for, and keeps the score."""

import os
import sys
from collections.abc import Sequence
from typing import Any, NamedTuple

import mincc
from mincc import CheckError, Instance, InstanceError, MinccError, Result, Status, TimeLimitError
from mincc.cli import BAD_INPUT, complain

FAILED_CHECK = 1
SHOWN_ERRORS = 20
"""On standard error. Each error also has its record among the answers."""


class Extras(NamedTuple):
    explain: bool
    paid: bool
    stats: bool
    check: bool

    def note_keys(self) -> list[str]:
        wanted = {"nodes": self.stats, "steps": self.stats, "paid": self.paid}
        return [key for key, on in (wanted | {"explanation": self.explain}).items() if on]


def paid_notes(result: Result, as_json: bool) -> dict[str, Any]:
    paid: list[object] = []
    for priority in result.costs or ():
        for item in result.paid_at(priority):
            record = item.as_json() | ({"priority": priority} if priority else {})
            paid.append(
                record if as_json else f"{item}{f' at priority {priority}' * bool(priority)}"
            )
    return {"paid": paid}


def _streams_meet() -> bool:
    """On a terminal, or with `2>&1`, an error's record would stand right below the error."""
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (OSError, ValueError):
        return False


class Printer:
    """`fixing` and `remove` were added to every instance."""

    def __init__(
        self,
        program: mincc.Program,
        lines: "mincc.AnswerFormat",
        form: str,
        extras: Extras,
        fixing: Sequence[int],
        remove: Sequence[str],
        time_limit: float | None,
    ) -> None:
        self._program, self._extras, self._time_limit = program, extras, time_limit
        self._fixing, self._remove = fixing, remove
        self._as_json = form == "jsonl"
        self._lines = lines
        self._shows_errors = form == "xlsx" or not _streams_meet()
        self._header = self._lines.header()
        self.count = self._errors = self._failed_checks = 0

    def answered(self, instances: Sequence[Instance], results: Sequence[Result]) -> None:
        self.count += len(results)
        pairs = zip(instances, results, strict=True)
        if any(self._extras):
            for instance, result in pairs:
                self._write(self._with_extras(instance, result))
        elif results:
            answer = self._lines.answer
            self._write("".join([answer(instance.id, result, None) for instance, result in pairs]))

    def refused(self, instance: Instance | None, error: InstanceError) -> None:
        self.count += 1
        self._write(self._error_record(instance, error))

    def flush(self) -> None:
        sys.stdout.flush()

    def finish(self) -> int:
        """Gives the exit code."""
        self._write("")
        if self._errors > SHOWN_ERRORS:
            complain(f"error: {self._errors:,} of {self.count:,} instances failed")
        return FAILED_CHECK if self._failed_checks else BAD_INPUT if self._errors else 0

    def _write(self, text: str) -> None:
        sys.stdout.write(self._header + text)
        self._header = ""

    def _error_record(self, instance: Instance | None, error: MinccError) -> str:
        self._errors += 1
        if self._shows_errors and self._errors <= SHOWN_ERRORS:
            sys.stdout.flush()
            complain(f"error: {error}")
        return self._lines.error(instance.id if instance else None, error)

    def _with_extras(self, instance: Instance, result: Result) -> str:
        extras, program = self._extras, self._program
        fixing = [*self._fixing, *program.literals(instance.fix)]
        remove = [*self._remove, *instance.remove]
        if extras.check:
            try:
                program.check(result, fixing, remove, costs=instance.costs)
            except CheckError as error:
                self._failed_checks += 1
                failure = CheckError(f"the check failed: {error.cause}", instance.place)
                return self._error_record(instance, failure)
        notes: dict[str, Any] = result.stats._asdict() if extras.stats else {}
        if extras.paid and result.has_solution:
            notes |= paid_notes(result, self._as_json)
        if extras.explain and result.status is Status.INFEASIBLE:
            self.flush()  # explaining may take a while
            try:
                explanation = program.explain(fixing, remove, time_limit=self._time_limit)
                notes["explanation"] = self._shown(explanation)
            except TimeLimitError as error:
                notes["explanation"] = {"error": error.cause}
        return self._lines.answer(instance.id, result, notes)

    def _shown(self, note: "mincc.Payment | mincc.Explanation") -> object:
        return note.as_json() if self._as_json else str(note)
