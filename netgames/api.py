"""`sweep`: the command line's study, from Python."""

import warnings
from collections.abc import Mapping
from typing import Any

from netgames.config.keywords import request_of
from netgames.config.plan import plan
from netgames.errors import InputError
from netgames.report.views import SweepResult
from netgames.runner.session import execute
from netgames.study.imports import imports_undone
from netgames.tracking import redact


def sweep(keys: Mapping[str, Any] | None = None, /, **more: Any) -> SweepResult:
    """Run a study. It takes the command line's keys, in a mapping, as keywords, or both, and gives the same numbers.

    A list, range or array is an axis; with none it is one ensemble. `game` and `dynamics` also take an object, and
    `topology` a Network, an igraph or networkx graph, or a function of `seed`. `start` takes an array of each player's
    action. `measures={"NAME": f}` adds `f(network, state)`. `config_dir`, `config_path` and `config_name` stand for
    the command's flags.

    Without `output_dir` nothing is written. With it, points are stored, reused and logged to MLflow.
    If some points fail, it warns and lists them in the result's `failures`. If all do, it raises.
    """
    if not isinstance(keys, Mapping | None):
        raise InputError(f"sweep takes a mapping of keys, not a {type(keys).__name__}; write sweep(alpha=[0.1, 0.2])")
    if twice := sorted((keys or {}).keys() & more.keys()):
        raise InputError(f"{twice[0]} is given both in the mapping and as a keyword; give it once")
    with imports_undone():
        try:
            planned = plan(request_of({**(keys or {}), **more}))
        except InputError as error:
            if (message := redact(str(error))) == str(error):
                raise
            raise InputError(message) from None
        outcome = execute(planned, announce=False)
    study = outcome.study
    if not study.results:
        raise study.errors[0] if study.errors else RuntimeError("\n".join(outcome.complaints))
    for complaint in outcome.complaints:
        warnings.warn(complaint, RuntimeWarning, stacklevel=2)
    result = SweepResult(study.sweep, study.results, study.store, outcome.failures)
    result.ok, result.ui_hint = outcome.ok, outcome.ui_hint
    return result
