"""A user's model is built again by replaying the commands that it issued."""

import base64
import hashlib
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from frag_os.structure.script import Argument, NamedFile


def replay(ops: Any, commands: Iterable[tuple[str, tuple[Argument, ...]]]) -> None:
    """Build a user's model again from its commands, and drop any analysis that it defined."""
    ops.wipe()
    for name, arguments in commands:
        getattr(ops, name)(*(_written(a) if isinstance(a, NamedFile) else a for a in arguments))
    ops.wipeAnalysis()


def _written(file: NamedFile) -> str:
    """Write a file to the worker's own folder, and give its path. It stays, since some commands read late."""
    content = base64.b64decode(file.content)
    path = Path(tempfile.gettempdir()) / hashlib.sha256(content).hexdigest()
    path.write_bytes(content)
    return str(path)
