"""The mean field beside one point, with the reasons why it is missing or should be doubted."""

import numpy as np

from netgames.arrays import FloatArray, IntArray
from netgames.engine.settings import Settings
from netgames.model.actions import Actions, actions_of
from netgames.model.games import Game
from netgames.model.rules import Rule
from netgames.theory.ame.solution import MAX_CURVE_Q
from netgames.theory.distribution import Degrees, as_distribution
from netgames.theory.prediction import Prediction
from netgames.theory.shares.flow import Flow
from netgames.theory.shares.path import follow, is_unstable
from netgames.theory.shares.payoffs import NoMeanField

AUTOMATIC_FLOWS = 1000
FORCED_FLOWS = 100_000
_LATE = np.geomspace(1e6, 1e8, 9)  # times over which the shares must hold still to count as settled
_STILL = 1e-3
_MOST_AVERAGED = 2048  # rounds, spread evenly over a longer window
_VISIBLE_DRIFT = 0.01
_DECIMALS = 4


def predict_shares(
    degrees: Degrees,
    game: Game,
    rule: Rule,
    settings: Settings,
    start: FloatArray,
    rounds: IntArray,
    *,
    forced: bool = False,
) -> Prediction:
    """The shares at `rounds`, and their limit or their mean over a fixed window. `forced` allows more work."""
    try:
        flow = Flow(as_distribution(degrees), game, rule, settings.epsilon)
    except NoMeanField as reason:
        return Prediction(notes=[f"No mean field: {reason}."])
    final_times = _LATE if settings.window is None else settings.pace * _averaged(settings.burn_in, settings.window)
    times, places = np.unique(np.concatenate([[0], settings.pace * rounds, final_times]), return_inverse=True)
    path = follow(flow, start, times, FORCED_FLOWS if forced else AUTOMATIC_FLOWS)
    curve, final = np.split(path.shares[places[1:]], [rounds.size])
    known, actions = settings.pace * rounds <= path.reached, actions_of(game)
    prediction = Prediction(in_time={"round": rounds[known]} | _named(actions, curve[known]))
    notes, is_still = prediction.notes, np.ptp(final, axis=0).max() <= _STILL

    if path.reached < final_times[-1]:
        advice = "" if forced else " theory.ame=true allows it a hundred times the work."
        notes.append(
            "The mean field was still moving, as on an orbit, when its work ran out. "
            f"It gives the curves so far, and no final shares.{advice}"
        )
    elif settings.window is None and (not is_still or _has_invader(flow, final[-1], start)):
        notes.append(
            "The mean field does not settle: it creeps, or the actions take turns. It gives curves but no final "
            "shares; with a fixed window it gives their mean."
        )
    else:
        shares = final[-1] if settings.window is None else final.mean(axis=0)
        prediction.metrics.update({name: round(float(x), _DECIMALS) for name, x in _named(actions, shares).items()})
        if np.abs(flow(final[-1])).max() < 1e-9 and is_unstable(flow, final[-1], start):
            notes.append(
                "The mean field ends at an unstable rest point, which a finite population leaves by chance. "
                "If it started in balance, unequal start.shares show where it goes."
            )
        if settings.window is None and np.abs(curve[-1] - shares).max() > _VISIBLE_DRIFT:
            notes.append("The mean field reaches its final shares only after the last round that was simulated.")
    if settings.update == "sync" and settings.q > MAX_CURVE_Q:
        notes.append(f"Doubt the mean field above q={MAX_CURVE_Q}: it is the limit of small q, and of update=async.")
    return prediction


def _averaged(burn_in: int, window: int) -> FloatArray:
    count = min(window, _MOST_AVERAGED)
    return burn_in + 0.5 + (np.arange(count) + 0.5) * window / count


def _has_invader(flow: Flow, shares: FloatArray, start: FloatArray) -> bool:
    """Whether an action is on its way back, however rare it has become."""
    return flow.only_copies and bool((flow.growth(shares)[(start > 0) & (shares < 1e-9)] > 1e-6).any())


def _named(actions: Actions, shares: FloatArray) -> dict[str, FloatArray]:
    named = {f"mf_share/{name}": share for name, share in zip(actions.names, shares.T, strict=True)}
    return named | ({"mf_rho": shares[..., actions.cooperative].sum(axis=-1)} if actions.cooperative else {})
