"""Every finished result of a folder, by study, model and method.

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
UNKEYED = "latest"


class ResultLabel(NamedTuple):
    """What tells the results of one study apart, in the words of the command line."""

    model: str
    method: str

    def __str__(self) -> str:
        return f"{self.method} on {self.model}"


class StudyIdentity(NamedTuple):
    key: str  # a hash of all that two results must share to stand side by side
    im: str


def engine_revisions() -> tuple[int, int]:
    return opensees.REVISION, compiled.REVISION


def labelled_results(findings: Findings | VariantFindings) -> dict[ResultLabel, StudyResult]:
    """The results in some findings: any from the pushovers, and then the campaigns in the order of their runs."""
    if isinstance(findings, VariantFindings):
        return {ResultLabel(each.pooled.model.lower(), each.pooled.method): each for each in findings.results}
    estimates = {ResultLabel(SPO2FRAG, SPO2FRAG): findings.spo2frag} if findings.spo2frag else {}
    return {**estimates, **{ResultLabel(each.model.lower(), each.method): each for each in findings.results}}


def with_results(findings: Findings | VariantFindings, results: list[StudyResult]) -> Findings | VariantFindings:
    """These findings, with these results in place of their own."""
    if isinstance(findings, VariantFindings):
        return replace(findings, results=tuple(each for each in results if isinstance(each, VariantFragility)))
    campaigns = tuple(each for each in results if isinstance(each, Fragility))
    estimate = next((each for each in results if not isinstance(each, Fragility | VariantFragility)), None)
    return replace(findings, results=campaigns, spo2frag=estimate)


class StudyArchive:
    def __init__(self, store: Store) -> None:
        self._store = store

    def keep(self, identity: StudyIdentity, findings: Findings | VariantFindings) -> None:
        """Add the findings of a run to those of its study, which becomes the last."""
        key, results = identity.key, labelled_results(findings)
        documents: dict[tuple[str, str], object] = {
            ("result", "/".join((key, *label))): result for label, result in results.items()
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
        """The studies, from the first that was begun. Their numbers count from 1 in this order."""
        with_findings = self._store.names("findings")
        return [key for key in (UNKEYED, *self._store.names("study")) if key in with_findings]

    def last_key(self) -> str | None:
        """The study that ran last, if any has a finished run."""
        keys = self.study_keys()
        return next((key for key in reversed(self._store.names("findings")) if key in keys), None)

    def findings(self, key: str) -> Findings | VariantFindings:
        """The inputs of a study as its last run had them, with the latest result of each model and method."""
        findings: Findings | VariantFindings = self._store.get("findings", key)
        if key == UNKEYED:
            return findings
        if isinstance(findings, Findings):
            findings = replace(findings, n2=self._store.get("n2", key))
        results = [self._store.get("result", "/".join((key, *label))) for label in self.labels(key)]
        return with_results(findings, results)

    def labels(self, key: str) -> list[ResultLabel]:
        if key == UNKEYED:
            return list(labelled_results(self.findings(key)))
        names = (name.split("/") for name in self._store.names("result"))
        return [ResultLabel(model, method) for study, model, method in names if study == key]

    def last_run(self, key: str) -> list[ResultLabel]:
        """The results that the last command or script of a study gave."""
        return [ResultLabel(*label) for label in self._store.get("last run", key) or self.labels(key)]

    def is_outdated(self, key: str) -> bool:
        """Whether the engines have changed their results since this study ran."""
        return key == UNKEYED or self._store.get("study", key)["revisions"] != engine_revisions()

    def heading(self, key: str) -> dict[str, Any]:
        """A study's building, records and measure by their names, and when it was begun."""
        if key != UNKEYED:
            return {name: value for name, value in self._store.get("study", key).items() if name != "revisions"}
        findings = self.findings(key)
        results = (
            each.pooled if isinstance(each, VariantFragility) else each for each in labelled_results(findings).values()
        )
        return _heading(findings, next((each.im for each in results), ""), begun="")

    def studies(self) -> list[dict[str, Any]]:
        """Each study's number, its heading and its results, and whether it is the last."""
        last = self.last_key()
        return [
            {"study": number, **self.heading(key), "results": list(map(str, self.labels(key))), "last": key == last}
            for number, key in enumerate(self.study_keys(), 1)
        ]


def _heading(findings: Findings | VariantFindings, im: str, begun: str) -> dict[str, Any]:
    records = findings.records if isinstance(findings, VariantFindings) else findings.spectra.set_name
    return {"building": findings.title, "records": records, "im": im, "begun": begun}
