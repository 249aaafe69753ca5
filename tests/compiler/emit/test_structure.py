"""Emitted solvers for models with choices, priorities and inputs, against brute force."""

from fractions import Fraction
from random import Random

import pytest
from behaviour.builds import Build
from behaviour.structured_models import structured_model
from c_builds import answers_of, make, run_c

import mincc


@pytest.mark.parametrize(
    ("engine", "priorities"), [("circuit", "folded"), ("enumerate", "staged"), ("search", "below")]
)
def test_answers(tmp_path, engine, priorities):
    rng = Random(engine)
    subjects = iter(lambda: structured_model(rng, priorities), None)
    subject = next(
        it for it in subjects if it.inputs and len(it.used) > 2 and len(it.solutions({}, [])) > 9
    )
    program = Build(engine, False)(subject.model)
    assert bool(program._image.ranking.stages) == (priorities != "folded")
    program.emit(tmp_path)
    fixings = [subject.instance(rng)["fixing"] for _ in range(40)]
    answers = answers_of(make(tmp_path, "-O0"), map(program.literals, fixings))
    for fixing, (first, fields) in zip(fixings, answers, strict=True):
        solutions = subject.solutions(fixing, [])
        if not solutions:
            assert first == "infeasible"
            continue
        pairs = (pair.split(":") for pair in fields["costs"].split(","))
        costs = {int(priority): Fraction(cost) for priority, cost in pairs}
        assert (Fraction(first), costs) == (solutions[0][1][0], solutions[0][1])
        true = set(map(int, fields["true"].split(",")))
        whole = [it if it in true else -it for it in range(1, len(program.variables) + 1)]
        assert (dict(program.solve(whole)), costs) in solutions


def test_a_choice_is_fixed_and_read_by_its_constants(tmp_path):
    text = "module k choice hull, deck in {oak, ash} cost {oak: 1, ash: 2} rule: hull != deck"
    mincc.compile(mincc.read_lgc_text(text), engine="circuit").emit(tmp_path / "k")
    source = """#include <stdio.h>
        #include "k_solver.h"
        static k_workspace workspace;
        int main(void) {
            const int32_t fixing[] = {K_VAR_HULL_OAK};
            k_instance instance = {.fixing = fixing, .fixing_count = 1};
            if (!k_setup(&workspace) || k_solve(&workspace, &instance).cost != 3) return 1;
            return puts(k_variable_name(k_chosen(&workspace, K_CHOICE_DECK))) < 0;
        }"""
    assert run_c(source, make(tmp_path / "k", "-O0")) == "deck=ash\n"


def test_questions(tmp_path):
    text = "module k var a cost 1 var b cost 2 var c cost 4 rule: a or b rule: not (a and c)"
    mincc.compile(mincc.read_lgc_text(text)).emit(tmp_path / "k")
    source = """#include <stdio.h>
        #include "k_solver.h"
        static k_workspace space;
        static k_session session;
        int main(void) {
            const int32_t all[] = {K_VAR_C, K_VAR_A, K_VAR_B};
            const k_surcharge dearer = {K_VAR_B, 10};
            int32_t conflict[3];
            int64_t prices[3];
            int8_t forced[4];
            size_t count;
            k_instance instance = {.fixing = all, .fixing_count = 1};
            if (!k_setup(&space)) return 1;
            for (int turn = 0; turn < 3; turn++) {
                if (!k_set_surcharges(&space, &dearer, turn == 1)) return 1;
                k_prices(&space, &session, &instance, all, 3, prices);
                printf("%d %d, ", (int)prices[2], prices[1] == K_NO_PRICE);
            }
            k_consequences(&space, &session, &instance, forced);
            printf("%d %d %d, ", forced[1], forced[2], forced[3]);
            instance.fixing_count = 0;
            printf("%d, ", (int)k_solve_near(&space, &session, &instance, all, 3).cost);
            instance.fixing_count = 3;
            if (k_conflict(&space, &instance, conflict, &count) != K_INFEASIBLE) return 1;
            printf("%d: %d %d", (int)count, conflict[0], conflict[1]);
            k_release(&space);
            return 0;
        }"""
    assert run_c(source, make(tmp_path / "k", "-O0")) == "6 1, 16 1, 6 1, -1 1 1, 3, 2: 3 1"
