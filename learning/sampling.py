"""The instances to learn from, and fresh ones to judge by. All are in the formula's literals."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from random import Random

from mincc.compiler.component import Component, Fixing
from mincc.compiler.plan.samples import with_defaults
from mincc.compiler.simplify.reduction import Reduction
from mincc.runtime.names import Vocabulary

ROUND_SIZE = 100
HELD_OUT_EVERY = 4
"""Every fourth of the user's instances is kept for judging."""
KEPT_SHARE = 0.8
"""Of an instance's literals, those that a variation on it keeps."""
FRESH_LEVELS = 8


@dataclass(frozen=True)
class Sampler:
    fixable: Sequence[int]
    """The user's variables, in order. They are numbered before the helpers."""
    defaults: Fixing
    """The switches and inputs, as they stand while an instance says nothing."""
    traffic: Sequence[Fixing]
    held_out: Sequence[Fixing]
    seed: int

    @classmethod
    def of(cls, vocabulary: Vocabulary, instances: Sequence[Fixing], seed: int) -> "Sampler":
        traffic = list(instances)
        held_out = traffic[HELD_OUT_EVERY - 1 :: HELD_OUT_EVERY]
        del traffic[HELD_OUT_EVERY - 1 :: HELD_OUT_EVERY]
        defaults = tuple(vocabulary.defaults())
        return cls(range(1, vocabulary.size + 1), defaults, traffic, held_out, seed)

    def reduced(self, reduction: Reduction) -> "Sampler":
        """In the literals that stayed. Instances that are plainly infeasible drop out."""

        def residuals(fixings: Sequence[Fixing]) -> list[Fixing]:
            return [fixing for fixing in map(reduction.residual, fixings) if fixing]

        return replace(
            self,
            defaults=reduction.residual(self.defaults) or (),
            traffic=residuals(self.traffic),
            held_out=residuals(self.held_out),
        )

    def within(self, component: Component) -> "Sampler":
        variables = set(map(abs, component.literals))

        def inside(fixing: Fixing) -> Fixing:
            return tuple(literal for literal in fixing if abs(literal) in variables)

        last = self.fixable[-1] if self.fixable else 0
        defaults = inside(self.defaults)
        return replace(
            self,
            fixable=sorted(variable for variable in variables if variable <= last),
            defaults=defaults,
            traffic=list(filter(None, map(inside, self.traffic))),
            held_out=list(filter(None, map(inside, self.held_out))),
        )

    def random(self, purpose: str) -> Random:
        return Random(f"{self.seed} {purpose}")

    def instance(self, level: int, random: Random) -> Fixing:
        """`level` variables, fixed at random."""
        chosen = random.sample(self.fixable, min(level, len(self.fixable)))
        return with_defaults([item * random.choice((1, -1)) for item in chosen], self.defaults)

    def rounds(self, purpose: str, first_level: int) -> Iterator[list[Fixing]]:
        """The paper's rounds: 100 instances with one more variable fixed each time. With the
        user's traffic: that, and then variations on it."""
        random = self.random(purpose)
        for start in range(0, len(self.traffic), ROUND_SIZE):
            yield list(self.traffic[start : start + ROUND_SIZE])
        for level in range(first_level, len(self.fixable) + 1):
            drawn = (
                self._variation(self.traffic, random)
                if self.traffic
                else self.instance(level, random)
                for _ in range(ROUND_SIZE)
            )
            yield list(dict.fromkeys(drawn))

    def stream(self, purpose: str, fresh: bool = False) -> Iterator[Fixing]:
        """Endless. Unless `fresh`, the user's traffic comes first. Then the start of one instance
        is joined to the end of another, and literals are replaced as often as the traffic showed
        one only once, which is Good and Turing's estimate of how often the next will be new."""
        random, traffic = self.random(purpose), self.traffic
        yield from () if fresh else traffic
        seen = Counter(chain.from_iterable(traffic))
        novelty = sum(count == 1 for count in seen.values()) / (seen.total() + 1)
        switches = set(map(abs, self.defaults))
        while traffic:
            first, second, share = random.choice(traffic), random.choice(traffic), random.random()
            literals = {}
            for item in first[: round(share * len(first))] + second[round(share * len(second)) :]:
                if self.fixable and abs(item) not in switches and random.random() < novelty:
                    item = random.choice(self.fixable) * (1 if item > 0 else -1)
                literals[abs(item)] = item
            yield with_defaults(list(literals.values()), self.defaults)
        while True:
            yield self.instance(random.randint(1, FRESH_LEVELS), random)

    def fresh(self, count: int) -> list[Fixing]:
        """Instances that learning has not drawn: the user's, with variations if they are few."""
        if len(self.held_out) >= count // 4:
            return list(self.held_out[:count])
        random = self.random("fresh")
        if self.held_out:
            more = count // 4 - len(self.held_out)
            return [*self.held_out, *(self._variation(self.held_out, random) for _ in range(more))]
        return [self.instance(1 + place % FRESH_LEVELS, random) for place in range(count)]

    def _variation(self, instances: Sequence[Fixing], random: Random) -> Fixing:
        switches = set(map(abs, self.defaults))
        return tuple(
            literal
            for literal in random.choice(instances)
            if abs(literal) in switches or random.random() < KEPT_SHARE
        )
