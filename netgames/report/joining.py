"""Several sweeps as one."""

from dataclasses import replace

from netgames.errors import InputError
from netgames.results.params import shared_params, varying_axes
from netgames.results.records import Search, Sweep


def joined(sweeps: list[Sweep]) -> Sweep:
    """A setting in which they differ becomes an axis, so that no curve mixes two models."""
    if not sweeps:
        raise InputError("there is no sweep to join; list their folders, as in ng.load_sweep([first, second])")
    axes = [axis for sweep in sweeps for axis in varying_axes(sweep)]
    held = [shared_params(sweep) for sweep in sweeps]
    keys = dict.fromkeys(key for params in held for key in params if key != "realizations")
    axes += [key for key in keys if len({params.get(key) for params in held}) > 1]
    first = sweeps[0]
    return replace(
        first,
        points={key: params for sweep in sweeps for key, params in sweep.points.items()},
        axes=list(dict.fromkeys(axes)),
        paired=first.paired if all(set(sweep.paired) == set(first.paired) for sweep in sweeps) else [],
        search=_joined_search([sweep.search for sweep in sweeps]),
        predictions={key: values for sweep in sweeps for key, values in sweep.predictions.items()},
    )


def _joined_search(searches: list[Search | None]) -> Search | None:
    first, *others = (search and replace(search, paths=[], exhausted=[]) for search in searches)
    if any(other != first for other in others):
        raise InputError(
            "a search can be joined only with searches that have the same search.* keys; "
            "load these sweeps one by one, and join their tables with pandas.concat"
        )
    if first is None:
        return None
    paths = {path[0]: (path, at in each.exhausted) for each in searches if each for at, path in enumerate(each.paths)}
    exhausted = [at for at, (_, ended) in enumerate(paths.values()) if ended]
    return replace(first, paths=[path for path, _ in paths.values()], exhausted=exhausted)
