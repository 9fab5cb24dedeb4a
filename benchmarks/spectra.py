"""Response spectra against eqsig and pyRotd, in CPU time on one core. It needs `pip install eqsig pyrotd`.

All three give the 5% spectrum of the far-field components at 100 periods from 0.05 to 5 s. The peers run as they
come, which is their fastest and less accurate than ours: eqsig reads peaks at the samples alone, and pyRotd takes
the motion for band-limited and periodic. Differences are from eqsig on the same lines at 20 times the samples.
Ours is timed once compiled, and with nothing cached.

Growth is that of reading a folder of AT2 files and computing their spectra.
"""

import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from importlib import metadata, util
from pathlib import Path
from types import ModuleType

import numpy as np
from measuring import arguments, show

import frag_os as fo
from frag_os.core.units import Array

PERIODS = np.geomspace(0.05, 5, 100)
FINER = 20
Spectrum = Callable[[fo.Accelerogram], Array]


def peers() -> dict[str, Spectrum]:
    if not util.find_spec("pkg_resources"):  # pyRotd asks it for its own version, and setuptools has dropped it
        sys.modules["pkg_resources"] = ModuleType("pkg_resources")
        sys.modules["pkg_resources"].get_distribution = metadata.distribution
    try:
        import pyrotd
        from eqsig.sdof import pseudo_response_spectra
    except ImportError as error:
        sys.exit(f"{error.name} is missing. Run: pip install eqsig pyrotd")
    pyrotd.processes = 1
    return {
        "eqsig": lambda motion: pseudo_response_spectra(motion.values, motion.dt, PERIODS, 0.05)[2],
        "pyrotd": lambda motion: pyrotd.calc_spec_accels(motion.dt, motion.values, 1 / PERIODS, 0.05).spec_accel,
    }


def ours(motion: fo.Accelerogram) -> Array:
    return fo.response_spectrum(fo.Accelerogram(motion.dt, motion.values), PERIODS)


def finer(motion: fo.Accelerogram) -> fo.Accelerogram:
    dt = motion.dt / FINER
    return fo.Accelerogram(dt, motion.at(dt * np.arange(FINER * (len(motion.values) - 1) + 1)))


def speed(motions: list[fo.Accelerogram], checked: int) -> dict[str, object]:
    sides = {"frag_os": ours, **peers()}
    seconds, worst = dict.fromkeys(sides, 0.0), dict.fromkeys(sides, 0.0)
    for spectrum in sides.values():
        spectrum(motions[0])
    for n, motion in enumerate(motions):
        right = sides["eqsig"](finer(motion)) if n % (len(motions) // checked) == 0 else None
        for name, spectrum in sides.items():
            started = time.process_time()
            found = spectrum(motion)
            seconds[name] += time.process_time() - started
            if right is not None:
                worst[name] = max(worst[name], float(np.abs(found / right - 1).max()))
    return {
        "ratio": min(seconds["eqsig"], seconds["pyrotd"]) / seconds["frag_os"],
        "worst_difference": worst["frag_os"],
        "components": len(motions),
        "ms_a_spectrum": {name: 1000 * total / len(motions) for name, total in seconds.items()},
        "worst_differences": worst,
    }


def growth(motion: fo.Accelerogram, counts: tuple[int, int], folder: Path) -> dict[str, object]:
    def work() -> list[Array]:
        return [fo.response_spectrum(record.components[0], PERIODS) for record in fo.load_records(folder)]

    seconds, megabytes = [], []
    for first, count in zip((0, counts[0]), counts, strict=True):
        for n in range(first, count):
            values = np.roll(motion.values, n)
            rows = ("".join(f"{value:15.7E}" for value in values[at : at + 5]) for at in range(0, len(values), 5))
            (folder / f"{n}.AT2").write_text("\n".join([f"NPTS= {len(values)}, DT= {motion.dt} SEC", *rows, ""]))
        started = time.process_time()
        assert len(work()) == count
        seconds.append(time.process_time() - started)
        tracemalloc.start()
        work()
        megabytes.append(tracemalloc.get_traced_memory()[1] / 1e6)
        tracemalloc.stop()
    ratios = {"time_ratio": seconds[1] / seconds[0], "memory_ratio": megabytes[1] / megabytes[0]}
    return {"records": counts, "seconds": seconds, "peak_megabytes": megabytes, **ratios}


if __name__ == "__main__":
    options = arguments(__doc__, "eight components, and growth from 10 records to 100").parse_args()
    every = [record.components[0] for record in fo.p695_far_field().single_components()]
    result = speed(every[:8], 2) if options.quick else speed(every, 11)
    with tempfile.TemporaryDirectory() as scratch:
        result["growth"] = growth(every[0], (10, 100) if options.quick else (100, 1000), Path(scratch))
    show(result, options.json)
