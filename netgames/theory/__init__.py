"""Theory, from a network or a bare degree distribution to a prediction. Nothing here simulates.

numba loads only once the master equations are solved, and scipy only for the critical ratio or for named actions.
"""

from netgames.theory.ame.solution import MasterEquations, master_equations
from netgames.theory.coalescence import critical_ratio
from netgames.theory.distribution import DegreeDistribution
from netgames.theory.heterogeneous import HeterogeneousMeanField, heterogeneous_mean_field
from netgames.theory.homogeneous import MeanField, mean_field
from netgames.theory.thresholds import Threshold, bayes_nash

# Raise it whenever a prediction or a note changes, so that stored results get their theory afresh.
THEORY_VERSION = 3
# Raise it whenever `bayes_nash_start` changes, so that the points that start from it are simulated afresh.
THRESHOLD_VERSION = 1

__all__ = [
    "DegreeDistribution",
    "HeterogeneousMeanField",
    "MasterEquations",
    "MeanField",
    "Threshold",
    "bayes_nash",
    "critical_ratio",
    "heterogeneous_mean_field",
    "master_equations",
    "mean_field",
]
