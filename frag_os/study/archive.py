"""This module keeps every finished result of a folder, by study, model and method.

A study is one building, or one set of variants, under one set of records and in one measure. Each result is a document
of its own, so that a run replaces nothing but earlier results of its own study, model and method.
"""

from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

from frag_os.engines import compiled, opensees
from frag_os.fragility import CurveSet, Fragility
from frag_os.fragility.results.pooling import VariantFragility
from frag_os.report.findings import Findings, VariantFindings
from frag_os.store.database import Store

StudyResult = CurveSet | VariantFragility
SPO2FRAG = "spo2frag"
#: Stores of the first release hold one study, with its results inside its findings, under this key.
FIRST_RELEASE_KEY = "latest"


class ResultLabel(NamedTuple):
    """A label tells one study's results apart by their model and method, in the words of the command line."""

    model: str
    method: str

    def __str__(self) -> str:
        return f"{self.method} on {self.model}"


class StudyIdentity(NamedTuple):
    """This says what tells a study from the others in its folder, and the name of its intensity measure."""

    key: str  # a hash of all that two results must share to stand side by side
    im: str


def engine_revisions() -> tuple[int, int]:
    """Return the revision of each engine, which rises whenever its results change."""
    return opensees.REVISION, compiled.REVISION


def labelled_results(findings: Findings | VariantFindings) -> dict[ResultLabel, StudyResult]:
    """Return the results in some findings: any from the pushovers, then the campaigns in the order of their runs."""
    if isinstance(findings, VariantFindings):
        return {
            ResultLabel(of_variants.pooled.model.lower(), of_variants.pooled.method): of_variants
            for of_variants in findings.results
        }
    results: dict[ResultLabel, StudyResult] = {}
    if findings.spo2frag:
        results[ResultLabel(SPO2FRAG, SPO2FRAG)] = findings.spo2frag
    for result in findings.results:
        results[ResultLabel(result.model.lower(), result.method)] = result
    return results


def with_results(findings: Findings | VariantFindings, results: list[StudyResult]) -> Findings | VariantFindings:
    """Return these findings with these results in place of their own."""
    if isinstance(findings, VariantFindings):
        return replace(findings, results=tuple(result for result in results if isinstance(result, VariantFragility)))
    campaigns = tuple(result for result in results if isinstance(result, Fragility))
    estimate = next((result for result in results if not isinstance(result, Fragility | VariantFragility)), None)
    return replace(findings, results=campaigns, spo2frag=estimate)


class StudyArchive:
    """This holds the findings of a folder's studies, as documents in its store."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def keep(self, identity: StudyIdentity, findings: Findings | VariantFindings) -> None:
        """Add the findings of a run to those of its study, which becomes the last."""
        key, results = identity.key, labelled_results(findings)
        documents: dict[tuple[str, str], object] = {
            ("result", _result_name(key, label)): result for label, result in results.items()
        }
        documents["last run", key] = list(results)
        documents["findings", key] = with_results(findings, [])
        if isinstance(findings, Findings) and findings.n2:
            documents["n2", key] = findings.n2
        # It is stored once only, since its place gives the study its number.
        if key not in self._store.names("study"):
            begun = datetime.now().strftime("%Y-%m-%d %H:%M")
            documents["study", key] = _heading(findings, identity.im, begun) | {"revisions": engine_revisions()}
        self._store.put_all(documents)

    def study_keys(self) -> list[str]:
        """List the studies from the first that was begun. Their numbers count from 1 in this order."""
        with_findings = self._store.names("findings")
        return [key for key in (FIRST_RELEASE_KEY, *self._store.names("study")) if key in with_findings]

    def last_key(self) -> str | None:
        """Return the key of the study that ran last, or None if no run has finished."""
        keys = self.study_keys()
        return next((key for key in reversed(self._store.names("findings")) if key in keys), None)

    def findings(self, key: str) -> Findings | VariantFindings:
        """Return the inputs of a study as its last run had them, with the latest result of each model and method."""
        findings: Findings | VariantFindings = self._store.get("findings", key)
        if key == FIRST_RELEASE_KEY:
            return findings
        if isinstance(findings, Findings):
            findings = replace(findings, n2=self._store.get("n2", key))
        results = [self._store.get("result", _result_name(key, label)) for label in self.labels(key)]
        return with_results(findings, results)

    def labels(self, key: str) -> list[ResultLabel]:
        """List the results that are kept of a study."""
        if key == FIRST_RELEASE_KEY:
            return list(labelled_results(self.findings(key)))
        names = (name.split("/") for name in self._store.names("result"))
        return [ResultLabel(model, method) for study, model, method in names if study == key]

    def last_run(self, key: str) -> list[ResultLabel]:
        """List the results that the last command or script of a study gave."""
        return [ResultLabel(*label) for label in self._store.get("last run", key) or self.labels(key)]

    def is_outdated(self, key: str) -> bool:
        """Say whether the engines have changed their results since a study ran."""
        return key == FIRST_RELEASE_KEY or self._store.get("study", key)["revisions"] != engine_revisions()

    def heading(self, key: str) -> dict[str, Any]:
        """Return the names of a study's building, records and measure, and when it was begun."""
        if key != FIRST_RELEASE_KEY:
            return {name: value for name, value in self._store.get("study", key).items() if name != "revisions"}
        findings = self.findings(key)
        first = next(iter(labelled_results(findings).values()), None)
        if isinstance(first, VariantFragility):
            first = first.pooled
        return _heading(findings, "" if first is None else first.im, begun="")

    def studies(self) -> list[dict[str, Any]]:
        """List each study's number, heading and results, and whether it is the last."""
        last = self.last_key()
        return [
            {"study": number, **self.heading(key), "results": list(map(str, self.labels(key))), "last": key == last}
            for number, key in enumerate(self.study_keys(), 1)
        ]


def _result_name(key: str, label: ResultLabel) -> str:
    """Return the name of a result's document in the store."""
    return "/".join((key, *label))


def _heading(findings: Findings | VariantFindings, im: str, begun: str) -> dict[str, Any]:
    records = findings.records if isinstance(findings, VariantFindings) else findings.spectra.set_name
    return {"building": findings.title, "records": records, "im": im, "begun": begun}
