"""The validation cases. Each is a function of the mode that returns what it checked."""

import math
from collections.abc import Callable
from dataclasses import dataclass


@dataclass
class Check:
    name: str
    measured: float
    low: float
    high: float = math.inf
    reference: float | None = None
    # The plot, the line and the x at which this is drawn, if it is.
    plotted: tuple[str, str, float] | None = None

    @property
    def holds(self) -> bool:
        return self.low <= self.measured <= self.high

    @property
    def target(self) -> str:
        if self.low == self.high:
            return f"{self.low:g}"
        limits = f"at least {self.low:.3g}" if self.high == math.inf else f"{self.low:.3g} to {self.high:.3g}"
        return limits if self.reference is None else f"{self.reference:.3g} ({limits})"


def near(
    name: str, measured: float, reference: float, slack: float, plotted: tuple[str, str, float] | None = None
) -> Check:
    return Check(name, measured, reference - slack, reference + slack, reference, plotted)


Case = Callable[[str], list[Check]]
