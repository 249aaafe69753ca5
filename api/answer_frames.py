"""The answers to a frame of instances, as a frame."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from mincc.lang.instances.csv_instances import further_titles, own_title
from mincc.results import Results
from mincc.runtime.choices import Choice
from mincc.runtime.result import Result, Terms


def answer_frame(answers: Sequence[Result], terms: Terms, index: Any) -> Any:
    """The columns are those of `mincc run --format csv`. With no solution, values are missing."""
    vocabulary, ranking = terms.image.vocabulary, terms.ranking
    results = Results._of(terms, answers)
    # A row that removes a repriced variable has terms of its own, so each gives its own costs.
    columns: dict[str, Any] = {
        "status": results.status,
        "cost": np.array([answer.cost for answer in answers], float),
        "bound": np.array([answer.bound for answer in answers], float),
    }
    priorities = [it.priority for it in reversed(ranking.levels) if it.priority] if ranking else []
    further = further_titles(priorities, vocabulary)
    for title, priority in zip(further, priorities, strict=False):
        columns[title] = np.array([it.costs and it.costs[priority] for it in answers], float)
    if vocabulary.probabilistic:
        columns["probability"] = np.exp(-columns["cost"])
    values, missing = results.values, ~results.has_solution
    for name, entry in vocabulary.entries.items():
        if isinstance(entry, Choice):
            column: Any = results[name]
        else:
            column = pd.arrays.BooleanArray(values[:, entry - 1], missing)
        columns[own_title(name, further)] = column
    return pd.DataFrame(columns).set_axis(index)
