import gc
import pickle
import sys

import mincc


def program_in(folder):
    path = folder / "pair.lgc"
    path.write_text("var a cost 2\nvar b cost 3\nrule one: a or b\n")
    return mincc.compile(path)


def test_kept_results_set_off_no_garbage_collection(tmp_path):
    program, fixing = program_in(tmp_path), [-1]
    gc.collect()
    before = gc.get_stats()
    results = [program.solve(fixing) for _ in range(10_000)]
    assert gc.get_stats() == before
    assert {result.cost for result in results} == {3}


def test_a_dropped_result_lets_go_of_its_program_and_its_class(tmp_path):
    program = program_in(tmp_path)
    held = [program.solve()._source, mincc.Result]
    before = [sys.getrefcount(item) for item in held]
    for _ in range(100):
        program.solve()
    assert [sys.getrefcount(item) for item in held] == before


def test_a_result_outlives_its_program_and_pickles(tmp_path):
    result = program_in(tmp_path).solve({"a": False})
    gc.collect()
    copy = pickle.loads(pickle.dumps(result))
    assert type(copy) is type(result) is mincc.Result
    assert (copy.cost, copy.true, copy["b"]) == (result.cost, result.true, True) == (3, ["b"], True)
