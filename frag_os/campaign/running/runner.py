"""Runs what the store lacks, and stores each result as it finishes."""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from frag_os.campaign.running.attempts import Attempt
from frag_os.campaign.running.progress import progress_bar
from frag_os.core.errors import require_positive
from frag_os.core.plain import digest
from frag_os.core.units import Mask
from frag_os.engines import EngineName, load_engine
from frag_os.engines.execution.cluster import Cluster, cluster_threads, run_on_cluster
from frag_os.engines.execution.local import engine_version, run_here
from frag_os.engines.execution.worker import Lost, required
from frag_os.engines.execution.workers import Task, job_count
from frag_os.fragility.fits.counting import RETRIED, UNFINISHED
from frag_os.store.database import Store, Stored
from frag_os.structure import Push, Responses, Structure, TimeHistory

SLOWEST_PART_STEP = 0.002  # s; some forty times the usual
LEAST_TIME_LIMIT = 300.0
WORK_A_TASK = 4_000_000  # parts times steps: about a second of a compiled frame
MOST_UNSTORED = 0.5  # s of compiled analyses, which a transaction each would slow down


class Batch(NamedTuple):
    analysis: TimeHistory
    scales: Sequence[float]


class BatchPart(NamedTuple):
    """The part of a batch that one task runs."""

    batch: int
    scales: list[float]
    attempt: Attempt


class BatchResult(NamedTuple):
    """A batch's responses in the order of its scales, and which of them were computed just now."""

    responses: Responses
    computed: Mask


@dataclass
class Runner:
    store: Store | None = None
    jobs: int | None = None
    time_limit: float | None = None  # s an OpenSees analysis; None scales it with the model and the record
    progress: bool = False
    cluster: Cluster = None  # a dask scheduler's address or a client, in place of `jobs`
    last_words: list[str] = field(default_factory=list)  # of the analyses that crashed

    def __post_init__(self) -> None:
        job_count(self.jobs)
        if self.time_limit is not None:
            require_positive("the time limit", self.time_limit)

    def key(self, engine: EngineName, work: Structure | Push | TimeHistory) -> str:
        return digest(work, engine_version(engine))

    def statics(self, engine: EngineName, works: Sequence[Structure | Push]) -> list[Any]:
        """The modes of each structure and the pushover of each push."""
        module, keys = load_engine(engine), [self.key(engine, work) for work in works]
        results = [self.store.get("static", key) if self.store else None for key in keys]
        missing = [index for index, result in enumerate(results) if result is None]
        tasks = [
            Task(module.pushover, (work,), self._limit(work.structure, 10_000, static=True))
            if isinstance(work, Push)
            else Task(module.modes, (work,), self._limit(work, 1000, static=True))
            for work in (works[index] for index in missing)
        ]
        with closing(self._run(engine, tasks)) as finished:
            for number, result in finished:
                index = missing[number]
                results[index] = required(
                    result, "a pushover" if isinstance(works[index], Push) else "the modal analysis"
                )
                if self.store:
                    self.store.put("static", keys[index], result)
        return results

    def run_once(self, engine: EngineName, function: Callable[..., Any], analysis: TimeHistory, scale: object) -> Any:
        """The result of one of an engine's functions, or `Lost`. It is not stored."""
        task = Task(function, (analysis, scale), self._limit(analysis.structure, analysis.steps))
        ((_, result),) = self._run(engine, [task])
        return result

    def missing(self, engine: EngineName, batches: Sequence[Batch]) -> list[list[float]]:
        """For each batch, the scales that the store lacks."""
        return self._missing([self.key(engine, batch.analysis) for batch in batches], batches)

    def _missing(self, keys: Sequence[str], batches: Sequence[Batch]) -> list[list[float]]:
        stored = self.store.outcomes(keys) if self.store else [{}] * len(keys)
        return [
            [scale for scale in dict.fromkeys(batch.scales) if known.get(scale, RETRIED[0]) in RETRIED]
            for batch, known in zip(batches, stored, strict=True)
        ]

    def time_histories(self, engine: EngineName, batches: Sequence[Batch], title: str) -> Iterator[BatchResult]:
        """All are run at once, and then read from the store one by one, so that they need not all fit in memory."""
        keys = [self.key(engine, batch.analysis) for batch in batches]
        missing = self._missing(keys, batches)
        unstored: dict[str, list[Stored]] = defaultdict(list)
        isolated, seconds = load_engine(engine).ISOLATED, 0.0
        try:
            for index, scales, responses in self._computed(engine, batches, missing, title):
                unstored[keys[index]].append((scales, responses))
                seconds += float(responses.seconds.sum())
                if self.store and (isolated or seconds > MOST_UNSTORED):
                    self.store.add_batches(unstored)
                    unstored, seconds = defaultdict(list), 0.0
        finally:
            if self.store and unstored:
                self.store.add_batches(unstored)
        held = self.store.batches(keys) if self.store else map(unstored.__getitem__, keys)
        return map(_in_order, batches, held, missing)

    def cores(self) -> int:
        """That work at once."""
        return min(job_count(self.jobs), job_count(None)) if self.cluster is None else cluster_threads(self.cluster)

    def _computed(
        self, engine: EngineName, batches: Sequence[Batch], missing: Sequence[list[float]], title: str
    ) -> Iterator[tuple[int, list[float], Responses]]:
        """A batch's index, some scales and their responses, as they finish or run out of remedies."""
        pieces = _pieces(batches, missing, isolated=load_engine(engine).ISOLATED)
        while pieces:
            again = []
            for piece, responses in self._attempted(engine, batches, pieces, title):
                index, scales, attempt = piece
                is_finished = ~np.isin(responses.outcome, UNFINISHED)
                if is_finished.any():
                    yield index, np.array(scales)[is_finished].tolist(), responses.take(np.flatnonzero(is_finished))
                for row in np.flatnonzero(~is_finished).tolist():
                    response = responses.take([row])
                    if following := attempt.next_attempt(response):
                        again.append(BatchPart(index, [scales[row]], following))
                    else:
                        yield index, [scales[row]], attempt.best_response(response)
            pieces, title = again, "Unfinished analyses, again"

    def _attempted(
        self, engine: EngineName, batches: Sequence[Batch], pieces: Sequence[BatchPart], title: str
    ) -> Iterator[tuple[BatchPart, Responses]]:
        respond, tasks = load_engine(engine).respond, []
        for index, scales, attempt in pieces:
            first = batches[index].analysis
            limit = attempt.time_factor * self._limit(first.structure, first.steps)
            tasks.append(Task(respond, (attempt.analysis, scales), limit))
        work = [_work(piece.attempt.analysis) * len(piece.scales) for piece in pieces]
        count = sum(len(piece.scales) for piece in pieces)
        with (
            progress_bar(title, count, sum(work), shown=self.progress) as advance,
            closing(self._run(engine, tasks)) as finished,
        ):
            for number, result in finished:
                piece = pieces[number]
                if isinstance(result, Lost):
                    self.last_words += [result.last_words] if result.outcome == "crashed" else []
                    result = _reached(result, piece.attempt.analysis.structure, len(piece.scales))
                yield piece, result
                advance(len(piece.scales), work[number])

    def _run(self, engine: EngineName, tasks: Sequence[Task]) -> Generator[tuple[int, Any], None, None]:
        if self.cluster is None:
            yield from run_here(engine, tasks, job_count(self.jobs))
        else:
            yield from run_on_cluster(self.cluster, engine, tasks)

    def _limit(self, structure: Structure, steps: int, *, static: bool = False) -> float:
        usual = max(LEAST_TIME_LIMIT, SLOWEST_PART_STEP * structure.size * steps)
        return usual if static else self.time_limit or usual


def _work(analysis: TimeHistory) -> int:
    return analysis.structure.size * analysis.steps


def _pieces(batches: Sequence[Batch], missing: Sequence[list[float]], *, isolated: bool) -> list[BatchPart]:
    """An isolated engine takes one scale a task, so that a crash costs only that."""
    pieces = []
    for index, (batch, scales) in enumerate(zip(batches, missing, strict=True)):
        size = 1 if isolated else max(1, WORK_A_TASK // _work(batch.analysis))
        pieces += [
            BatchPart(index, scales[at : at + size], Attempt(batch.analysis)) for at in range(0, len(scales), size)
        ]
    if isolated:  # the longest first, so that none runs alone at the end; short tasks gain more from staying by model
        pieces.sort(key=lambda piece: -_work(piece.attempt.analysis))
    return pieces


def _reached(lost: Lost, structure: Structure, count: int) -> Responses:
    """The peaks of a lost task up to its last checkpoint."""
    blank = Responses.blank(structure, count, lost.outcome)
    return blank if lost.checkpoint is None else replace(lost.checkpoint, outcome=blank.outcome)


def _in_order(batch: Batch, held: list[Stored], missing: list[float]) -> BatchResult:
    latest = {scale: row for row, scale in enumerate(scale for scales, _ in held for scale in scales)}
    responses = Responses.joined([responses for _, responses in held])
    return BatchResult(
        responses.take(np.array([latest[scale] for scale in batch.scales])), np.isin(batch.scales, missing)
    )
