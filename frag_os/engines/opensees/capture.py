"""This module captures the commands that a user's code issues. It alters OpenSeesPy, so it needs its own worker."""

import base64
import inspect
import os
import re
import runpy
import sys
import sysconfig
import traceback
from collections.abc import Callable, Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any

from frag_os.core.errors import InputError
from frag_os.engines.opensees.loader import opensees
from frag_os.structure.script import Argument, NamedFile

#: Commands that ask or write, and leave the model as it is. Every command that is not listed is captured.
PASSIVE = re.compile(
    r"get.+|node[A-Z].*|ele(?!ment$|Load$).+|section.+|basic.+|print.*|record.*|test[A-Z].*|num(Iter|Fact)"
    r"|eigen|modalProperties|reactions|version|start|stop"
)
#: Commands that open a file for writing, and so would empty the results of the user's own last run.
WRITING = re.compile(r"recorder|logFile|printModel|printGID|database|save")
DAMPING = re.compile(r"rayleigh|damping|modalDamping.*|setElementRayleigh.*")
#: Elements that take no damping on their stiffness unless they are told to, and the arguments that tell them.
RAYLEIGH_FLAGS: dict[str, tuple[Argument, ...]] = {
    **dict.fromkeys(("zerolength", "truss", "trusssection", "corottruss", "corottrusssection"), ("-doRayleigh", 1)),
    "twonodelink": ("-doRayleigh",),
}
LARGEST_FILE = 20_000_000  # bytes


class CapturedModel:
    """These are the commands that have built a user's model so far."""

    def __init__(self) -> None:
        self.commands: list[tuple[str, tuple[Argument, ...]]] = []
        self.sets_damping = False  # its damping commands are left out, so that the stated damping counts once
        self.last_return_code = 0  # what its last `analyze` returned, which is 0 on success

    def add(self, name: str, arguments: tuple[Any, ...], result: Any) -> None:
        """Keep a command that has just run, if it changes the model and is not one that sets damping."""
        if name == "wipe":  # which keeps the number of dimensions
            self.commands = [command for command in self.commands if command[0] == "model"][-1:]
        elif DAMPING.fullmatch(name) or (name == "region" and "-rayleigh" in arguments):
            self.sets_damping = True
        elif not PASSIVE.fullmatch(name):
            if name in ("element", "region"):
                self.sets_damping |= "-damp" in arguments
                arguments = _without_option(arguments, "-damp")
            if name == "element" and "-doRayleigh" not in arguments:
                arguments += RAYLEIGH_FLAGS.get(str(arguments[0]).lower(), ())
            stored = tuple(_storable(argument, before) for before, argument in pairwise(("", *arguments)))
            self.commands.append((name, stored))
            if name == "analyze":
                self.last_return_code = result


CAPTURED = CapturedModel()


def start_capture() -> None:
    """Wrap every command. Call this before the user's code is loaded, since that may import them by name."""
    os.environ["MPLBACKEND"] = "Agg"  # so that a plot in the user's code waits for nobody
    ops = opensees()
    binary = sys.modules[ops.node.__module__]
    for name, command in list(vars(ops).items()):
        if inspect.isbuiltin(command):
            for module in (ops, binary):
                setattr(module, name, _capturing(name, command))


def run_model(
    source: Callable[..., object] | Path, function: str | None, arguments: Mapping[str, Any]
) -> CapturedModel:
    """Run a function, a file, or a function in a file. A parameter named `ops` is given OpenSeesPy."""
    try:
        if isinstance(source, Path):
            os.chdir(source.parent)
            sys.path.insert(0, str(source.parent))
            sys.argv = [str(source)]
            names = runpy.run_path(str(source), run_name=source.stem if function else "__main__")
            if not function:
                return CAPTURED
            if not callable(names.get(function)):
                raise InputError(f"it has no function {function!r}. Name the one that builds the model.")
            source = names[function]
        assert callable(source)
        source(**({"ops": opensees()} if "ops" in inspect.signature(source).parameters else {}), **arguments)
    except InputError:
        raise
    except (Exception, SystemExit) as error:
        # The error is placed at the last line of the user's own code.
        libraries = (__file__, "<frozen", *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")))
        frames = [
            frame for frame in traceback.extract_tb(error.__traceback__) if not frame.filename.startswith(libraries)
        ]
        where = f" at line {frames[-1].lineno} of {Path(frames[-1].filename).name}" if frames else ""
        raise InputError(f"it stopped{where}, with {error!r}. Mend it, so that it runs by itself.") from None
    return CAPTURED


def _capturing(name: str, command: Callable[..., Any]) -> Callable[..., Any]:
    """Wrap a command so that it is captured, and writes no file."""

    def captured(*arguments: Any) -> Any:
        if _writes(name, arguments):
            return 0
        if PASSIVE.fullmatch(name):  # such as printA or modalProperties, which still give their answer
            arguments = tuple(
                os.devnull if str(before) == "-file" else argument for before, argument in pairwise(("", *arguments))
            )
        result = command(*arguments)
        CAPTURED.add(name, arguments, result)
        return result

    return captured


def _without_option(arguments: tuple[Any, ...], flag: str) -> tuple[Any, ...]:
    """Return the arguments without a flag and the value that follows it."""
    return tuple(argument for before, argument in pairwise(("", *arguments)) if flag not in (before, argument))


def _writes(name: str, arguments: tuple[Any, ...]) -> bool:
    """Say whether a command would write a file. Removing a recorder counts too, since none was made."""
    return bool(WRITING.fullmatch(name)) or (name == "remove" and str(arguments[0]).startswith("recorder"))


def _storable(argument: Any, before: Any) -> Argument:
    """Return an argument as a plain number or text, or as the content of the file that it names.

    `before` is the argument before it, which may be a flag such as -filePath.
    """
    if isinstance(argument, str):
        # A file that happens to be called Linear is not meant by timeSeries("Linear").
        if (str(before).startswith("-file") or re.search(r"[./\\]", argument)) and os.path.isfile(argument):  # noqa: PTH113
            if Path(argument).stat().st_size > LARGEST_FILE:
                raise InputError(f"{argument} is over {LARGEST_FILE:,} bytes. Leave ground motions out of the model.")
            return NamedFile(base64.b64encode(Path(argument).read_bytes()).decode())
        return str(argument)
    return int(argument) if isinstance(argument, int) else float(argument)
