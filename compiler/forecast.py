"""What a solve will cost, by the samples, and what to tell the user if that is much."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from random import Random

from mincc.compiler.budget import Budget
from mincc.compiler.compilation import Compilation
from mincc.compiler.component import Component, Fixing
from mincc.compiler.plan.samples import MOST_FIXED, SAMPLE_COUNT, with_defaults
from mincc.compiler.plan.trial import Trial
from mincc.compiler.plan.tuning import SOLVE_STEPS
from mincc.runtime.costs import STEPS_PER_SECOND, steps_text
from mincc.runtime.names import Vocabulary

SHARE = 0.05
"""Of the whole budget."""
SLOW_STEPS = STEPS_PER_SECOND // 10
"""A user notices such a wait. The samples get a few times this, whatever the budget."""
NAMED = 3


def with_forecast(
    compilation: Compilation, samples: Sequence[Fixing], budget: Budget, seed: int
) -> Compilation:
    """With no samples, it fixes a few of the user's variables at random."""
    vocabulary, plans = compilation.formula.vocabulary, compilation.plans
    allowance = max(int(SHARE * (budget.left + budget.spent)), 3 * SLOW_STEPS)
    places = {
        sign * literal: (place, sign * variable)
        for place, plan in enumerate(plans)
        for variable, literal in enumerate(plan.component.literals, 1)
        for sign in (1, -1)
    }
    trial = cache(lambda place: Trial(plans[place]))
    totals, by_plan, cut_short = list[int](), Counter[int](), 0
    for sample in samples[: 2 * SAMPLE_COUNT] or _made_up(vocabulary, Random(seed)):
        parts = defaultdict(list)
        for literal in compilation.layout.reduction.residual(sample) or ():
            if literal in places:
                parts[places[literal][0]].append(places[literal][1])
        steps = {place: trial(place).steps(own, allowance // 2) for place, own in parts.items()}
        by_plan.update(steps)
        totals.append(sum(steps.values()))
        cut_short += max(steps.values(), default=0) >= allowance // 2
        budget.spend(totals[-1] + SOLVE_STEPS * len(steps))
        if sum(totals) >= allowance:
            break
    forecast = {
        "samples": len(totals),
        "made_up": not samples,
        "mean_steps": sum(totals) // len(totals),
        "worst_steps": max(totals),
        "cut_short": cut_short,
        "slowest": next(
            (_words_for(plans[at].component, vocabulary) for at, _ in by_plan.most_common(1)), None
        ),
    }
    return replace(compilation, forecast=forecast)


def warning_of(compilation: Compilation) -> str | None:
    forecast = compilation.forecast
    if not forecast or (forecast["mean_steps"] < SLOW_STEPS and not forecast["cut_short"]):
        return None
    seconds = forecast["mean_steps"] / STEPS_PER_SECOND
    cost = f"a solve takes about {seconds:.2g} s ({steps_text(forecast['mean_steps'])} steps)"
    if forecast["cut_short"]:
        cost = f"{forecast['cut_short']} of {forecast['samples']} sample instances were cut short"
    helps = ["raise --budget"]
    helps += ["give --instances like those to come"] if forecast["made_up"] else []
    helps += [] if compilation.learning else ["run `mincc learn`"]
    helps += ["or drop rules that tie that component together"]
    return f"{cost}, mostly in {forecast['slowest']}; {', '.join(helps)}"


def _made_up(vocabulary: Vocabulary, random: Random) -> list[Fixing]:
    variables, defaults = range(1, vocabulary.size + 1), tuple(vocabulary.defaults())
    counts = (min(1 + place % MOST_FIXED, len(variables)) for place in range(SAMPLE_COUNT))
    chosen = (random.sample(variables, count) for count in counts)
    return [
        with_defaults([item * random.choice((1, -1)) for item in own], defaults) for own in chosen
    ]


def _words_for(component: Component, vocabulary: Vocabulary) -> str:
    """By the variables that most rules mention."""
    rules = (*component.clauses, *(item.literals for item in component.constraints))
    mentions = Counter(abs(literal) for rule in rules for literal in rule)
    own = (abs(component.outer(variable)) for variable, _ in mentions.most_common(20 * NAMED))
    names = dict.fromkeys(vocabulary.spelled(item)[0] for item in own if item <= vocabulary.size)
    around = f" around {', '.join(list(names)[:NAMED])}" if names else ""
    return f"the component of {component.size:,} variables{around}"
