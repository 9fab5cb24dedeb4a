"""This module says how a time history that did not finish is tried again."""

from dataclasses import dataclass, replace

from frag_os.fragility.fits.counting import RETRIED, UNFINISHED
from frag_os.structure import Responses, TimeHistory
from frag_os.structure.loading import MOST_STEPS

FINER = 4  # divides the step of an analysis that did not converge
MORE_TIME = 4  # multiplies the time limit of one that timed out or crashed


@dataclass(frozen=True)
class Attempt:
    """This is one try at an analysis. Each of the two remedies, a finer step and more time, is used once at most."""

    analysis: TimeHistory
    is_finer: bool = False
    has_more_time: bool = False
    earlier: Responses | None = None  # what the tries before this one had reached

    @property
    def time_factor(self) -> int:
        """The factor on the first try's time limit that this try is given."""
        return (FINER if self.is_finer else 1) * (MORE_TIME if self.has_more_time else 1)

    def best_response(self, response: Responses) -> Responses:
        """Return the result after this try. If it is still unfinished, it keeps all that any try had reached."""
        is_finished = response.outcome[0] not in UNFINISHED
        return response if is_finished or self.earlier is None else response.including(self.earlier)

    def next_attempt(self, response: Responses) -> "Attempt | None":
        """Return the try that follows this one's response, or None if it finished or no remedy is left.

        A crash or a time-out may be the machine's doing. The step then stays, so that the result is the usual one.
        """
        outcome, analysis = response.outcome[0], self.analysis
        if outcome in RETRIED and not self.has_more_time:
            return replace(self, has_more_time=True, earlier=self.best_response(response))
        if outcome == "not_converged" and not self.is_finer and FINER * analysis.steps <= MOST_STEPS:
            stepping = replace(analysis.stepping, refinement=FINER * analysis.stepping.refinement)
            finer = replace(analysis, stepping=stepping)
            return replace(self, analysis=finer, is_finer=True, earlier=self.best_response(response))
        return None
