"""Run HiGHS so that Ctrl-C stops it.

Python hears no signal while HiGHS runs, and HiGHS takes no request to stop while it presolves
or solves an integer program's first LP. So a program gets one second in this process. If it
needs more, it starts afresh in a child, which can be killed. The child runs this file as a
script, and starts quickly because the file imports neither CVXPY nor fairlib.
"""

import os
import pickle
import subprocess
import sys
import threading
from typing import Any

import highspy
import numpy as np

_PATIENCE = 1.0  # seconds
_LARGE = 100_000  # nonzeros; with more, HiGHS looks at its clock too seldom


def write(costs: Any, matrix: Any, rows: Any, columns: Any, whole: Any) -> dict[str, Any]:
    """Write a model. `matrix` is CSC, and `rows` and `columns` are bounds, as (lower, upper)."""
    bounds = ("row_lower_", "row_upper_", "col_lower_", "col_upper_")
    return dict(zip(bounds, (*rows, *columns), strict=True)) | {
        "num_row_": matrix.shape[0],
        "num_col_": matrix.shape[1],
        "matrix": (matrix.indptr, matrix.indices, matrix.data),
        "col_cost_": costs,
        "integrality_": whole if whole.any() else [],
    }


def run(model: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    """Return the model's `status`, `primal` and `dual` values, and HiGHS's lower `bound`."""
    if not sys.executable or getattr(sys, "frozen", False):  # there is no Python to start
        return _run_here(model, options)
    if len(model["matrix"][2]) <= _LARGE:
        result = _run_here(model, {**options, "time_limit": _PATIENCE})
        if result["status"] != "kTimeLimit":
            return result
    return _run_in_child(model, options)


def _run_here(model: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    highs, lp = highspy.Highs(), highspy.HighsLp()
    for name, value in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, value)
    fields = dict(model)
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = fields.pop("matrix")
    fields["integrality_"] = [highspy.HighsVarType(int(kind)) for kind in model["integrality_"]]
    for name, value in fields.items():
        setattr(lp, name, value)
    highs.passModel(lp)
    highs.run()
    found, info = highs.getSolution(), highs.getInfo()
    return {
        "status": highs.getModelStatus().name,
        "primal": np.array(found.col_value),
        "dual": np.array(found.row_dual),
        "bound": info.mip_dual_bound if fields["integrality_"] else info.objective_function_value,
    }


def _run_in_child(model: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
    with subprocess.Popen(
        [sys.executable, "-P", __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        bufsize=0,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path))},
        start_new_session=True,  # Ctrl-C goes to the parent alone
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),  # and likewise on Windows
    ) as child:
        assert child.stdin and child.stdout
        # A thread reads the reply, since on Windows a signal does not wake a read.
        reply, read = [], child.stdout.read
        reader = threading.Thread(target=lambda: reply.append(read()), daemon=True)
        try:
            reader.start()
            request = memoryview(pickle.dumps((model, options)))
            while request:
                request = request[child.stdin.write(request) :]
            while reader.is_alive():
                reader.join(0.1)
            return dict(pickle.loads(reply[0]))
        except (BrokenPipeError, EOFError, pickle.UnpicklingError):
            return {"status": "killed, perhaps for lack of memory"}
        finally:
            child.kill()
            child.wait()
            if reader.is_alive():
                reader.join()


def _serve() -> None:
    """Solve one model from the parent, and stop at once if the parent dies."""

    def follow_parent() -> None:
        os.read(0, 1)
        os._exit(1)

    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS prints a few things unasked
    try:
        request = pickle.load(sys.stdin.buffer)
        threading.Thread(target=follow_parent, daemon=True).start()
        with replies:
            pickle.dump(_run_here(*request), replies)
    except (BrokenPipeError, EOFError, pickle.UnpicklingError):
        pass  # the parent is gone


if __name__ == "__main__":
    _serve()
