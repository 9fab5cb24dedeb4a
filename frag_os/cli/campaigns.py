"""The commands that run campaigns."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

from typer import Option

from frag_os.cli import curve_io, options
from frag_os.cli.output import print_json, say, warn
from frag_os.cli.run_plans import Choices
from frag_os.cli.run_results import show_findings
from frag_os.core.errors import InputError, require_choice

if TYPE_CHECKING:
    from frag_os.campaign.assessment.capacity import Model
    from frag_os.engines import EngineName
    from frag_os.fragility.fits.counting import Policy

DEMO_MODEL = "rc/infilled-3-storey.toml"
DEMO_RECORDS = 20  # the first components of so many far-field pairs
DEMO_TRIM = "0.0001,0.95"
Limit = Annotated[int | None, Option(help="Analyse only the first so many records.")]
Levels = Annotated[str | None, Option(help="The stripes, as in 0.2,0.4. [default: chosen automatically]")]
DryRun = Annotated[bool, Option("--dry-run", help="Give the number of analyses and their time, and run none.")]


def demo(
    out: Annotated[Path, Option(help="The folder for the results.")] = Path("results/demo"),
    jobs: options.Jobs = None,
    limit: Limit = DEMO_RECORDS,
    levels: Levels = None,
    dry_run: DryRun = False,
    json: options.Json = False,
) -> None:
    """The curves of an infilled RC frame, both ways.

    The full model and its ESDoF run under recorded motions, and are set side by side.
    """
    from frag_os.buildings import shipped_model

    model = shipped_model(DEMO_MODEL)
    run(model, levels=levels, limit=limit, trim=DEMO_TRIM, dry_run=dry_run, out=out, jobs=jobs, json=json)


def run(
    model: options.ModelFile,
    records: Annotated[str, Option(help="A folder, an archive, a manifest, or a built-in set.")] = "p695-far-field",
    method: Annotated[str, Option(help="msa (multiple stripes), cloud, ida, fsa (few stripes) or spo2frag.")] = "msa",
    on: Annotated[str, Option(help="mdof, esdof or both.")] = "both",
    im: Annotated[
        str | None, Option(help="PGA, Sa(0.5), Sa(T1), AvgSa3, Housner and so on. [default: the hazard's, or Sa(T1)]")
    ] = None,
    levels: Levels = None,
    return_periods: Annotated[str | None, Option(help="The stripes in years, on --hazard: 475,2475.")] = None,
    extend: Annotated[bool, Option("--extend", help="Add stripes until 90% fail, and where counts jump.")] = False,
    fit: Annotated[str | None, Option(help="Another fit: ida, cloud, collapses, joint, grouped or mean-beta.")] = None,
    budget: Annotated[int | None, Option(help="Correct the ESDoF by so many analyses of the full model.")] = None,
    scales: Annotated[str | None, Option(help="The scale factors of a cloud, as in 1,2. [default: 1]")] = None,
    strongest: Annotated[int | None, Option(help="Scale only so many of a cloud's records.")] = None,
    runs: Annotated[int | None, Option(help="IDA's analyses a record. [default: 15]")] = None,
    beta_yield: Annotated[float | None, Option(help="For SPO2FRAG, the scatter from higher modes.")] = None,
    beta_modelling: curve_io.Modelling = 0.0,
    hazard: curve_io.Hazard = None,
    site: curve_io.Site = 0,
    investigation_time: curve_io.Time = None,
    spectrum: curve_io.Spectrum = None,
    limit: Limit = None,
    trim: options.Trim = None,
    dt: options.Dt = None,
    units: options.Units = None,
    max_scale: Annotated[float, Option(help="The scale factor above which a result warns.")] = 10.0,
    engine: options.Engine = None,
    cross_check: Annotated[bool, Option(help="Run a few of a compiled full model's analyses on OpenSees too.")] = True,
    direction: Annotated[str, Option(help="x, y or both.")] = "both",
    refinement: options.Refinement = 1,
    unfinished: Annotated[
        str, Option(help="What unfinished analyses count as: collapse, survival, or past-peak (collapse only past it).")
    ] = "past-peak",
    time_limit: Annotated[float | None, Option(help="Seconds for one time history on OpenSees.")] = None,
    dry_run: DryRun = False,
    out: Annotated[Path | None, Option(help="The folder for the results. [default: results/MODEL]")] = None,
    jobs: options.Jobs = None,
    cluster: Annotated[str | None, Option(metavar="ADDRESS", help="A dask scheduler to run the analyses on.")] = None,
    json: options.Json = False,
) -> None:
    """Fragility curves of a model. A rerun computes only what is missing.

    --spectrum adds the N2 target displacement, and sets the first stripe of --method fsa.
    """
    import frag_os as fo
    from frag_os.campaign.plans.definitions import FewStripes
    from frag_os.campaign.running.cost import Cost
    from frag_os.motions import AvgSa3
    from frag_os.motions.measures.parser import parse_measure
    from frag_os.report.html import require_own_page

    require_choice("--on", on, ("mdof", "esdof", "both"))
    if on == "mdof" and (budget is not None or method == "spo2frag"):
        raise InputError("--budget and --method spo2frag work on the ESDoF. Leave --on out.")
    if out and out.resolve() == Path(records).resolve():
        raise InputError(f"{out}: the results would be taken for records next time. Give --out a folder of its own.")
    models = cast("list[Model]", ["mdof", "esdof"] if on == "both" else [on])
    site_hazard = curve_io.hazard_of(hazard, site, investigation_time)
    elastic = None if spectrum is None else curve_io.spectrum_of(spectrum)
    choices = Choices(levels, return_periods, extend or None, fit, budget, scales, strongest, runs, beta_yield)
    plan, building = choices.plan(method, limit, site_hazard, elastic), fo.load_building(model)
    measure = parse_measure(im) if im is not None else AvgSa3() if method == "fsa" and not hazard else None
    chosen = fo.load_records(records, dt=dt, units=units)
    study = fo.Study(
        building,
        chosen.trimmed(*options.numbers("--trim", trim, 2)) if trim else chosen,
        out=out or Path("results") / model.stem,
        im=measure,
        hazard=site_hazard,
        beta_modelling=beta_modelling,
        direction=direction,
        limit=plan.records if isinstance(plan, FewStripes) and limit is None else limit,
        max_scale=max_scale,
        jobs=jobs,
        cluster=cluster,
        solver=fo.Solver(refinement=refinement),
        unfinished=cast("Policy", unfinished),
        cross_check=cross_check,
        time_limit=time_limit,
    )
    require_own_page(study.out)
    name, sides = cast("EngineName | None", engine), models[: 0 if plan is None else 2 if budget is None else 1]
    if dry_run:
        cost = sum((study.cost(plan, on=side, engine=name, budget=budget) for side in sides), Cost(0, 0, 0.0))
        if json:
            print_json({"analyses": cost.analyses, "stored": cost.stored, "seconds": cost.seconds}, cost.notices)
        else:
            growing = method == "msa" and budget is None and (extend or not (levels or return_periods))
            say(f"{cost.summary}." + " The stripes may grow by a few levels." * growing)
        warn(cost.notices)
        return
    try:
        for side in sides:
            study.fragility(plan, on=side, engine=name, budget=budget)
        if plan is None:
            study.spo2frag(beta_yield=beta_yield or 0.0)
        if elastic:
            study.n2(elastic)
        show_findings(study.findings, study.report(), json)
    except KeyboardInterrupt:
        warn(["interrupted. What had finished is stored, and the same command goes on from there."])
        raise
