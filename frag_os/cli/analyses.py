"""The commands that run one analysis of a model."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

from typer import Argument, Option

from frag_os.cli import options
from frag_os.cli.output import print_json, print_table, say, warn
from frag_os.cli.pushover_io import oscillator_keys
from frag_os.core.errors import AnalysisError, InputError
from frag_os.files.outputs import Content, OutputFolder, write_output

if TYPE_CHECKING:
    from frag_os.buildings import Building
    from frag_os.core.units import Direction
    from frag_os.engines import EngineName
    from frag_os.structure import Pattern

Out = Annotated[Path | None, Option(help="A folder for the plots, and any tables.")]
#: The tables of a time history, and how each begins.
HISTORY_TABLES = {"storeys.csv": "direction,storey", "members.csv": "part,quantity", "history.csv": "time,base_shear"}


def modal(model: options.ModelFile, out: Out = None, json: options.Json = False) -> None:
    """Periods, participating masses and mode shapes, under gravity."""
    import frag_os as fo
    from frag_os.report.figure_files import drawn
    from frag_os.report.plots.modes import plot_modes
    from frag_os.report.tables import modes_table

    building = fo.load_building(model)
    modes, centres = fo.modal_analysis(building), [floor.centre for floor in building.structure.floors]
    if out:
        OutputFolder(out).write({"modes.png": drawn(plot_modes(building.structure, modes), "png")})
    if json:
        shapes = {name: modes.shapes[:, centres, dof] for name, dof in (("x", 0), ("y", 1), ("rz", 5))}
        print_json({"periods": modes.periods, "mass_ratios": modes.mass_ratios, "shapes": shapes}, building.notices)
    else:
        print_table(*modes_table(modes))
        for direction in building.structure.directions:
            shape = ", ".join(f"{value:.3f}" for value in modes.sway(building.structure, direction)[centres])
            say(f"Mode {modes.dominant(direction) + 1} along {direction}, from the lowest floor: {shape}")
    warn(building.notices)


def pushover(
    model: options.ModelFile,
    direction: options.PushDirection = None,
    pattern: options.PushPattern = None,
    strength_loss: Annotated[float, Option(help="End when this share of the peak is lost.")] = 0.8,
    out: Out = None,
    at: Annotated[float | None, Option(help="The roof displacement, in m, of the damage picture.")] = None,
    json: options.Json = False,
) -> None:
    """A pushover, its limit states and its oscillator."""
    import pandas as pd

    import frag_os as fo
    from frag_os.campaign.assessment.single import prepare_push
    from frag_os.report import plot_pushover
    from frag_os.report.csv_files import csv_text
    from frag_os.report.figure_files import drawn
    from frag_os.report.plots.damage import plot_damage
    from frag_os.report.tables import oscillators_table

    if at is not None and not out:
        raise InputError("--at places the damage picture, which goes to a folder. Give --out too.")
    building = fo.load_building(model)
    if out:
        if not (out / "pushover.png").exists():  # without which a table that looks alike is another program's
            OutputFolder(out).require_free("pushover.csv")
        _require_own(out, building, {"pushover.csv": "displacement,base_shear"}, "pushover.png")
    assessment, push = prepare_push(building, direction, cast("Pattern | None", pattern), strength_loss)
    (result,), states, esdof, doubts = assessment.capacity_from([push])
    reached = {state.name: state.reached_at(assessment.structure, result) for state in states}
    causes = [
        bound if given.rule.cause is given.rule else fo.LimitState(given.name, given.rule.cause)
        for given, bound in zip(building.limit_states, states, strict=True)
    ]
    governs = {state.name: state.governed_by(assessment.structure, result) for state in causes}
    curve = {"displacement": result.displacement, "base_shear": result.base_shear}
    notices = [*building.notices, *doubts, *esdof.notices]
    if out:
        files: dict[str, Content] = {
            "pushover.csv": csv_text(pd.DataFrame(curve)),
            "pushover.png": drawn(plot_pushover({result.name: result.curve}, esdof.oscillators), "png"),
        }
        if not building.structure.is_oscillator:
            files["damage.png"] = drawn(plot_damage(building.structure, result, at), "png")
        OutputFolder(out).write(files)
    if json:
        summary = {"peak_base_shear": result.curve.peak, "ended": result.ended, "limit_states": reached}
        print_json(curve | summary | {"governs": governs, "esdof": oscillator_keys(esdof.oscillators[0])}, notices)
    else:
        say(result)
        rows = [
            [
                s.name,
                str(s.rule),
                "not reached" if (d := reached[s.name]) is None else f"{d:.4g}",
                governs[s.name] or "",
            ]
            for s in states
        ]
        print_table(["Limit state", "Rule", "Roof displacement (m)", "Governed by"], rows)
        if any(state.rule.needs_pushovers for state in building.limit_states):
            say("These thresholds are from this push alone. Those of a run are from all its pushes, and may be lower.")
        print_table(*oscillators_table(esdof.oscillators))
    warn(notices)
    if result.ended in ("not_converged", "equilibrium_lost"):
        raise AnalysisError(f"the pushover broke off at {result.curve.end:.3g} m: {result.ended}.")


def history(
    model: options.ModelFile,
    record: Annotated[str, Argument(help="A record's file or, with --records, its name in that set.")],
    record_y: Annotated[Path | None, Argument(help="The file of the component along y.")] = None,
    scale: Annotated[float, Option(help="The factor on the record.")] = 1.0,
    records: Annotated[str | None, Option(help="The set of a campaign, to replay one of its analyses.")] = None,
    trim: options.Trim = None,
    dt: options.Dt = None,
    units: options.Units = None,
    direction: Annotated[str | None, Option(help="x or y, for one component on a 3D model.")] = None,
    engine: options.Engine = None,
    refinement: options.Refinement = 1,
    out: Out = None,
    json: options.Json = False,
) -> None:
    """One time history. With --out, also every step, each member's demands, and plots of loops and damage."""
    import frag_os as fo
    from frag_os.report import plot_history
    from frag_os.report.csv_files import csv_text
    from frag_os.report.figure_files import drawn
    from frag_os.report.plots.damage import plot_damage

    building = fo.load_building(model)
    if records and record_y:
        raise InputError("with --records, name one record of the set, and no second file.")
    if records:
        motions = fo.load_records(records, dt=dt, units=units)
    else:
        files = [fo.read_record(path, dt=dt, units=units) for path in (record, record_y) if path]
        components = tuple(file.components[0] for file in files)
        motions = fo.RecordSet(record, (fo.Record(record, components, vertical=any(f.vertical for f in files)),))
    if trim:
        motions = motions.trimmed(*options.numbers("--trim", trim, 2))
    if records and (direction or building.structure.plane):
        motions = motions.single_components()
    if out:
        _require_own(out, building, HISTORY_TABLES, "history.png")
    result = fo.time_history(
        building,
        motions[record],
        scale,
        direction=cast("Direction | None", direction),
        engine=cast("EngineName | None", engine),
        solver=fo.Solver(refinement=refinement),
        whole=out is not None,
    )
    response, storeys, notices = result.response, result.storeys(), [*building.notices, *motions[record].notices]
    if out:
        outputs: dict[str, Content] = {
            "storeys.csv": csv_text(storeys),
            "members.csv": csv_text(result.members()),
            "history.csv": csv_text(result.floors()),
            "history.png": drawn(plot_history(result), "png"),
        }
        if not building.structure.is_oscillator:
            outputs["damage.png"] = drawn(plot_damage(building.structure, result), "png")
        OutputFolder(out).write(outputs)
    if json:
        summary = {key: getattr(result, key) for key in ("outcome", "peak_displacement", "peak_drift")}
        summary |= {key: getattr(response, key)[0] for key in ("steps", "seconds", "retries")}
        for key in ("roof_displacement", "residual_displacement", "base_shear"):
            summary[key] = dict(zip("xy", getattr(response, key)[0], strict=True))
        print_json(summary | {"storeys": storeys.to_dict("records")}, notices)
    else:
        say(f"{result}; {response.steps[0]} steps, {response.retries[0]} retries, {response.seconds[0]:.2f} s")
        rows = [
            [
                along,
                str(storey),
                *(f"{value:.3f}".replace("nan", "-") for value in (100 * peak, 100 * residual, shaking)),
            ]
            for along, storey, peak, residual, shaking in storeys.itertuples(index=False)
        ]
        print_table(["Along", "Storey", "Peak drift (%)", "Residual drift (%)", "Floor acceleration (g)"], rows)
    warn(notices)
    if result.outcome == "not_converged":
        raise AnalysisError("the analysis did not converge, so its peaks are lower bounds. Try --refinement 2.")


def script(
    model: options.ModelFile,
    direction: options.PushDirection = None,
    pattern: options.PushPattern = None,
    out: Annotated[Path | None, Option(help="The file to write. [default: standard output]")] = None,
    json: options.Json = False,
) -> None:
    """The model as a stand-alone OpenSeesPy script."""
    import frag_os as fo

    text = fo.opensees_script(fo.load_building(model), direction, cast("Pattern | None", pattern))
    if out:
        write_output(out, text)
    if json:
        print_json({"script": text, "path": out and str(out.resolve())})
    elif out:
        say(out)
    else:
        print(text.encode("ascii", "backslashreplace").decode(), end="")  # valid under any code page


def _require_own(out: Path, building: "Building", tables: dict[str, str], plot: str) -> None:
    """Refuse a user's file that is in the way of an analysis's tables or plots, before the analysis runs."""
    from matplotlib.figure import Figure

    from frag_os.report.figure_files import drawn

    plots = [plot] if building.structure.is_oscillator else [plot, "damage.png"]
    OutputFolder(out).require_own({**tables, **dict.fromkeys(plots, drawn(Figure(figsize=(1, 1)), "png"))})
