"""The command that looks at one record."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from frag_os.cli import options
from frag_os.cli.output import print_json, print_table, say, warn


def record(
    file: Annotated[Path, Argument(help="A record file, in an agency's format or as plain text.")],
    dt: options.Dt = None,
    units: options.Units = None,
    periods: Annotated[str, Option(help="The periods of Sa, in s.")] = "0.2,0.5,1.0,2.0",
    channel: Annotated[str | None, Option(help="A channel's name, or its number from 1.")] = None,
    json: options.Json = False,
) -> None:
    """What a record holds, and its intensity."""
    from frag_os.motions import CAV, PGA, PGV, Arias, Duration, Housner, response_spectrum
    from frag_os.motions.readers import as_record, pick, read_traces

    typed = dict(zip((word.strip() for word in periods.split(",")), options.numbers("--periods", periods), strict=True))
    traces = read_traces(file)
    trace = pick(file, traces, channel)
    found = as_record(file, trace, dt, units)
    (motion,) = found.components
    spectrum = dict(zip(typed, response_spectrum(motion, list(typed.values())).tolist(), strict=True))
    measures = {"pga_g": PGA(), "pgv_m_s": PGV(), "housner_m": Housner()}
    measures |= {"arias_m_s": Arias(), "cav_m_s": CAV(), "significant_duration_s": Duration()}
    values, names = {key: measure(found) for key, measure in measures.items()}, [each.name for each in traces]
    if json:
        summary = {"dt": motion.dt, "npts": len(motion.values), "sa_g": spectrum, **values}
        print_json(summary | {"channel": trace.name, "channels": names, "vertical": trace.vertical}, found.notices)
    else:
        among = f" (of {', '.join(names)})" if len(names) > 1 else ""
        if trace.vertical:
            among += ", vertical"
        say(f"{found.name}, channel {trace.name}{among}: {len(motion.values)} points at {motion.dt:g} s")
        rows = [[f"{measure.symbol} ({measure.unit})", f"{values[key]:.4g}"] for key, measure in measures.items()]
        print_table(["Measure", "Value"], rows + [[f"Sa({t} s) (g)", f"{sa:.4g}"] for t, sa in spectrum.items()])
    warn(found.notices)
