"""All the checks of one program, run in turns: the one that has had least time goes next."""

from collections.abc import Iterator
from heapq import heappop, heappush
from time import monotonic

from mincc.compiler.compilation import Compilation
from mincc.compiler.plan.samples import samples_by_component
from mincc.learning.verify.checks import Check, Entry, News, whole
from mincc.learning.verify.engines import plan_checks
from mincc.learning.verify.simplification import Simplification
from mincc.learning.verify.stored_optima import first_words, layout_faults, optimum_checks
from mincc.learning.verify.subject import Proofs, Subject, Wording
from mincc.runtime.image import Image
from mincc.runtime.program_file import reading
from mincc.runtime.solver import Solver

TURN_SECONDS = 0.03


class Audit:
    def __init__(self, image: Image) -> None:
        self._image = image
        self._checks: list[Check] = []
        self._queue: list[tuple[float, int]] = []

    def advance(self) -> News:
        """Takes a moment, unless one step of a proof takes longer."""
        if self._checks:
            with reading("tables", self._image.file):
                return News([], list(self._turns()), not self._queue)
        compilation, entries = Compilation.of(Solver(self._image)), []
        with reading("tables", self._image.file):
            for component, check in _checks(compilation, self._image):
                if check.facts:
                    entries.append(Entry(component, check.kind, check.facts))
                    self._queue.append((0, len(self._checks)))
                    self._checks.append(check)
        return News(entries, [], False)

    def _turns(self) -> Iterator[tuple[int, int, list[str]]]:
        """Ends before what may be a long step, so that a time limit loses nothing that is known."""
        end = monotonic() + TURN_SECONDS
        while True:
            used, place = heappop(self._queue)
            start, count, faults = monotonic(), 0, []
            for verdict in self._checks[place].verdicts:
                count += verdict is not None
                if isinstance(verdict, str):
                    faults.append(verdict)
                if faults or monotonic() > end or (verdict is None and count):
                    heappush(self._queue, (used + monotonic() - start, place))
                    break
            yield place, count, faults
            if faults or monotonic() > end or not self._queue or self._queue[0][0]:
                return


def _checks(compilation: Compilation, image: Image) -> Iterator[tuple[int, Check]]:
    vocabulary, kernel = compilation.formula.vocabulary, image.section("kernel")

    def name(literal: int) -> str:
        named = abs(literal) <= vocabulary.size
        return "not " * (literal < 0) + (
            vocabulary.name(abs(literal)) if named else f"#{abs(literal)}"
        )

    wording, layout = Wording(name), compilation.layout
    for check in Simplification(compilation, wording).checks(kernel["unsatisfiable"][0]):
        yield 0, check
    yield 0, whole("layout", layout_faults(compilation, kernel, wording))
    leaders = layout.reduction.image(compilation.variable_count + 1)
    defaults = tuple(leaders[literal] for literal in vocabulary.defaults())
    shares, words = samples_by_component(layout.components, [defaults]), first_words(compilation)
    parts = zip(compilation.plans, shares, kernel["components"].values(), strict=True)
    for place, (plan, share, stored) in enumerate(parts):
        component = plan.component
        subject = Subject(component, stored, wording, Proofs(component))
        checks = [
            subject.implied("lemma", component.lemmas),
            *plan_checks(subject),
            subject.bounds("cost pair", component.pairs),
        ]
        if kernel["settled"][place]:
            base, extra = (
                kernel["base"][words[place] : words[place + 1]],
                stored.get("base_extra", [0]),
            )
            checks += optimum_checks(subject, base, extra[0], *component.fixings(share or [()]))
        yield from ((place + 1, check) for check in checks)
