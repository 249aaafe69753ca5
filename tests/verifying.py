"""`verify` without its worker process, and programs with facts planted in them."""

from dataclasses import replace

from behaviour.builds import Build

import mincc
from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.enumerate.build import build
from mincc.compiler.plan.plan import Request
from mincc.learning.verify.audit import Audit
from mincc.learning.verify.facts import verification

# d is forced, e equals a, and at least two of a, b and c hold.
FORMULA = mincc.Formula(
    [[1, 2], [1, 3], [2, 3], [4], [-1, 5], [1, -5]],
    {1: 1, 2: 2, 3: 4, 4: 100, 5: 2},
    names=dict(enumerate("abcde", 1)),
)


def verified(program, enough=lambda news: False):
    def news():
        audit = Audit(program._image)
        while True:
            yield (item := audit.advance())
            if item.is_last or enough(item):
                return

    return verification(news(), lambda *_: None)


def honest(formula=FORMULA):
    return Compilation.of(Build("enumerate", False)(formula, budget=0.01))


def planted(formula=FORMULA, **changes):
    """The changes are in the formula's literals."""
    compilation = honest(formula)
    (component,) = compilation.layout.components
    order = sorted(range(1, component.size + 1), key=component.outer)
    plan = build(replace(component.reordered(order), **changes), Request(Budget(10**6)))
    return mincc.Program._of(compilation.with_plans((plan,)), Budget(0))
