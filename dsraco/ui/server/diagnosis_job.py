"""A diagnosis as a job, which takes turns on the cores as a run does."""

from dsraco.diagnosis.diagnosing import diagnose_output, diagnose_runs
from dsraco.diagnosis.findings import Diagnosis
from dsraco.problem.instance import Instance
from dsraco.solver.own.saved import SavedOutput
from dsraco.solver.params import Params
from dsraco.ui.server.jobs import Job
from dsraco.ui.server.scheduler import SCHEDULER, CoreRequest, Interest, Owner

_BYTES = 100_000_000  # about the most that one needs


class DiagnosisJob(Job):
    """Of an algorithm, or else of a saved output with its instance and the values that it had."""

    def __init__(
        self,
        owner: Owner,
        params: Params,
        saved: tuple[SavedOutput, Instance, dict[str, float]] | None = None,
    ) -> None:
        super().__init__([params])
        self.owner, self.algorithm, self.source = owner, params.algorithm, params.entry.source
        self.diagnosis: Diagnosis | None = None
        self._params, self._saved = params, saved
        self._request = CoreRequest(SCHEDULER, Interest(owner))
        self._stop = self._request.stop

    def _work(self) -> None:
        saved, self._saved = self._saved, None
        with SCHEDULER.admitted(self._request, min(_BYTES, SCHEDULER.memory // 4)):
            if saved:
                self.diagnosis = diagnose_output(*saved)
            else:
                self.diagnosis = diagnose_runs(self._params, yield_turn=self._request.take_turn)
