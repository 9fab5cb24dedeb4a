"""Plain data: frozen dataclasses that can be hashed by content, and stored without pickle."""

import base64
import hashlib
import json
import sys
import zlib
from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

#: Field metadata for what cannot change an analysis, such as labels and capacities.
UNHASHED = {"hashed": False}


class Plain:
    """Base of the dataclasses that enter a hash or the store."""

    __dataclass_fields__: ClassVar[dict[str, Any]]
    _classes: ClassVar[dict[str, type["Plain"]]] = {}

    def __init_subclass__(cls) -> None:
        if cls.__module__.startswith("frag_os."):
            # Stores know a class by its name alone.
            assert Plain._classes.get(cls.__name__, cls).__module__ == cls.__module__, cls
            Plain._classes[cls.__name__] = cls

    @classmethod
    def restored(cls, values: dict[str, Any]) -> Self:
        """The object that a store holds, from the values of its fields."""
        return cls(**values)

    @cached_property
    def digest(self) -> str:
        content = {f.name: getattr(self, f.name) for f in fields(self) if f.metadata.get("hashed", True)}
        # Absent values are left out, so that a new optional field keeps old results valid.
        return digest(type(self).__name__, {k: v for k, v in content.items() if v is not None})


def digest(*values: object) -> str:
    """SHA-256 of plain values. Equal numbers hash alike, whatever their type."""
    return hashlib.sha256(json.dumps(_canonical(values), sort_keys=True).encode()).hexdigest()


def _canonical(value: Any) -> object:
    if isinstance(value, Plain):
        return value.digest
    if isinstance(value, np.ndarray):
        return [value.shape, hashlib.sha256(value.astype("<f8").tobytes()).hexdigest()]
    if isinstance(value, Mapping):
        return {key: _canonical(item) for key, item in value.items()}
    if isinstance(value, tuple | list):
        return [_canonical(item) for item in value]
    return value if value is None or isinstance(value, str) else float(value) + 0.0


def dumps(value: object) -> bytes:
    """Compressed JSON, in which an object's "$" names what it stands for."""
    return zlib.compress(json.dumps(_encode(value)).encode(), 1)


def loads(data: bytes) -> Any:
    """The inverse of `dumps`. It builds none but our own classes."""
    return _decode(json.loads(zlib.decompress(data)))


def _encode(value: Any) -> object:
    if type(value) in (float, str):
        return value
    if isinstance(value, Plain):
        return {"$": type(value).__name__} | {f.name: _encode(getattr(value, f.name)) for f in fields(value)}
    if isinstance(value, np.ndarray):
        data = base64.b64encode(value.tobytes()).decode()
        return {"$": "array", "dtype": value.dtype.str, "shape": value.shape, "data": data}
    if isinstance(value, Mapping):
        return {"$": "dict", "items": [[key, _encode(item)] for key, item in value.items()]}
    if isinstance(value, tuple | list):
        return [_encode(item) for item in value]
    # Workers never load pandas; where it is not loaded, there can be no frame.
    if "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame):
        return {"$": "frame", "columns": [[name, _column(value[name])] for name in value]}
    return value.item() if isinstance(value, np.generic) else value


def _column(series: Any) -> object:
    """At one stroke where it can be: a campaign's table has a million values."""
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf":
        return _encode(series.to_numpy())
    values = series.tolist()
    return values if set(map(type, values)) == {str} else _encode(values)


def _decode(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(_decode(item) for item in value)
    if not isinstance(value, dict):
        return value
    kind = value.pop("$")
    if kind == "array":
        return np.frombuffer(base64.b64decode(value["data"]), value["dtype"]).reshape(value["shape"])
    if kind == "dict":
        return {key: _decode(item) for key, item in value["items"]}
    if kind == "frame":
        import pandas as pd

        return pd.DataFrame({name: _decode(column) for name, column in value["columns"]})
    return Plain._classes[kind].restored({name: _decode(item) for name, item in value.items()})
