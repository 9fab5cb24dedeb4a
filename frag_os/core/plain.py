"""Plain data: frozen dataclasses that can be hashed by content, and stored without pickle."""

import base64
import hashlib
import json
import re
import sys
import zlib
from collections.abc import Callable, Mapping
from dataclasses import fields, is_dataclass
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np

from frag_os.core.errors import InputError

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


def fingerprint(*values: object) -> str:
    """SHA-256 of all that some values hold. Unlike `digest`, it takes every field, and users' own objects too."""
    return hashlib.sha256(json.dumps(_whole(values)).encode()).hexdigest()


def _whole(value: Any) -> object:
    if value is None or isinstance(value, str):
        return value
    if isinstance(value, float | Real):
        return float(value) + 0.0
    if isinstance(value, tuple | list):
        return [_whole(item) for item in value]
    if is_dataclass(value) and not isinstance(value, type):
        return [type(value).__name__, *(_whole(getattr(value, f.name, None)) for f in fields(value))]
    if isinstance(value, Plain):
        return [type(value).__name__, _whole(vars(value))]
    if isinstance(value, Mapping):
        return sorted(([str(key), _whole(item)] for key, item in value.items()), key=lambda pair: str(pair[0]))
    if isinstance(value, set | frozenset):
        return sorted(map(_whole, value), key=str)
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return _canonical(value)
    if isinstance(value, np.ndarray | np.generic):
        return _whole(value.tolist())
    return re.sub(r" at 0x\w+", "", repr(value))  # an address differs from process to process


def as_own_class(value: Plain) -> Plain:
    """An object of a user's class, as one of the nearest of our classes that it derives from."""
    own = next(kind for kind in type(value).__mro__ if Plain._classes.get(kind.__name__) is kind)
    nearest: Plain = own(**{f.name: getattr(value, f.name) for f in fields(own)})
    return nearest


def build_own_class(field: str, kind: str, values: dict[str, Any]) -> object:
    """An object of the class of ours that has this name. `field` is where it was stored."""
    if kind not in Plain._classes:
        raise InputError(f"the stored {field or 'value'} is a {kind}, which this frag-os lacks. Upgrade frag-os.")
    return Plain._classes[kind].restored(values)


def dumps(value: object, stand_in: Callable[[Plain], Plain] = as_own_class) -> bytes:
    """Compressed JSON, in which an object's "$" names what it stands for. `stand_in` replaces users' own classes."""
    return zlib.compress(json.dumps(_encode(value, stand_in)).encode(), 1)


def loads(data: bytes, build: Callable[[str, str, dict[str, Any]], object] = build_own_class) -> Any:
    """The inverse of `dumps`. It builds none but our own classes."""
    return _decode(json.loads(zlib.decompress(data)), build, "")


def _encode(value: Any, stand_in: Callable[[Plain], Plain]) -> object:
    if type(value) in (float, str):
        return value
    if isinstance(value, Plain):
        if Plain._classes.get(type(value).__name__) is not type(value):
            value = stand_in(value)
        return {"$": type(value).__name__} | {f.name: _encode(getattr(value, f.name), stand_in) for f in fields(value)}
    if isinstance(value, np.ndarray):
        data = base64.b64encode(value.tobytes()).decode()
        return {"$": "array", "dtype": value.dtype.str, "shape": value.shape, "data": data}
    if isinstance(value, Mapping):
        return {"$": "dict", "items": [[key, _encode(item, stand_in)] for key, item in value.items()]}
    if isinstance(value, tuple | list):
        return [_encode(item, stand_in) for item in value]
    # Workers never load pandas; where it is not loaded, there can be no frame.
    if "pandas" in sys.modules and isinstance(value, sys.modules["pandas"].DataFrame):
        return {"$": "frame", "columns": [[name, _column(value[name], stand_in)] for name in value]}
    return value.item() if isinstance(value, np.generic) else value


def _column(series: Any, stand_in: Callable[[Plain], Plain]) -> object:
    """At one stroke where it can be: a campaign's table has a million values."""
    if isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf":
        return _encode(series.to_numpy(), stand_in)
    values = series.tolist()
    return values if set(map(type, values)) == {str} else _encode(values, stand_in)


def _decode(value: Any, build: Callable[[str, str, dict[str, Any]], object], field: str) -> Any:
    if isinstance(value, list):
        return tuple(_decode(item, build, field) for item in value)
    if not isinstance(value, dict):
        return value
    kind = value.pop("$")
    if kind == "array":
        return np.frombuffer(base64.b64decode(value["data"]), value["dtype"]).reshape(value["shape"])
    if kind == "dict":
        return {key: _decode(item, build, field) for key, item in value["items"]}
    if kind == "frame":
        import pandas as pd

        return pd.DataFrame({name: _decode(column, build, field) for name, column in value["columns"]})
    # Whatever is unknown inside an unknown object is treated as that object is.
    is_known = kind in Plain._classes
    values = {name: _decode(item, build, name if is_known else field) for name, item in value.items()}
    return build(field, kind, values)
