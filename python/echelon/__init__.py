"""Supply-chain network design: which DCs to open, who serves whom, and every flow, with a bound on the cost.

>>> result = echelon.solve({"dcs": dcs, "demand": demand, "customer_lanes": lanes}, time_limit=5)
>>> result.assignments
"""

from ._api import evaluate, explain, greenfield, read, scenarios, solve, tradeoff
from ._core import version as __version__
from ._errors import InputError, InputWarning, OutputError
from ._results import Explanation, Progress, Result, Study

__all__ = [
    "Explanation",
    "InputError",
    "InputWarning",
    "OutputError",
    "Progress",
    "Result",
    "Study",
    "__version__",
    "evaluate",
    "explain",
    "greenfield",
    "read",
    "scenarios",
    "solve",
    "tradeoff",
]
