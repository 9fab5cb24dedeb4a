"""Plain data: frozen dataclasses that can be hashed by content, and stored without pickle."""

import base64
import hashlib
import importlib
import json
import pkgutil
import re
import sys
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import Field, fields, is_dataclass
from functools import cached_property
from numbers import Real
from typing import Any, ClassVar, Self

import numpy as np

from frag_os.core.errors import InputError

#: Field metadata for what cannot change an analysis, such as labels and capacities.
UNHASHED = {"hashed": False}
_CLASSES: dict[str, type["Plain"]] = {}  # by their tags
_TAGS: dict[type, str] = {}


def stored_as(name: str) -> dict[str, Any]:
    """Field metadata for a field that was renamed: stores and hashes go on knowing it by this name."""
    return {"stored_as": name}


def added_later(earlier_value: object) -> dict[str, Any]:
    """Field metadata for a field that a released class has gained, with the value that means what it did before."""
    return {"earlier_value": earlier_value}


class Plain:
    """The base of the frozen dataclasses that enter a hash or the store.

    Stores and hashes know a class by its tag, which never changes, and not by its name or its module:

        class AxialInteraction(Plain, tag="Following"):
            axial_force: float = field(metadata=stored_as("compression"))
            decay: float = field(default=0.0, metadata=added_later(0.0))

    - To rename or move a class, keep its tag.
    - To rename a field, give its first name to `stored_as`. Keep the fields in their order.
    - To add a field, give `added_later` the value at which the class behaves as it did without it. That value is left
      out of every hash, so no analysis runs again, and objects that were stored without the field come back with it.
    - To change a default, leave that value as it is. Hashes never look at defaults, so no stale analysis is reused.

    Metadata are joined with `|`, as in `UNHASHED | stored_as("role")`. A user's own subclass needs no tag.
    """

    __dataclass_fields__: ClassVar[dict[str, Any]]

    def __init_subclass__(cls, tag: str | None = None) -> None:
        if tag is None:
            if cls.__module__.startswith("frag_os."):
                raise TypeError(f'{cls.__name__} needs a tag: class {cls.__name__}(..., tag="{cls.__name__}").')
            return
        holder = _CLASSES.get(tag, cls)
        if (holder.__module__, holder.__name__) != (cls.__module__, cls.__name__):  # a module may be reloaded
            raise TypeError(f"{cls.__name__} cannot have the tag {tag!r}, which {holder.__name__} has.")
        _CLASSES[tag], _TAGS[cls] = cls, tag

    @classmethod
    def restored(cls, values: dict[str, Any]) -> Self:
        """The object that a store holds, from the values of its fields."""
        return cls(**values)

    @cached_property
    def digest(self) -> str:
        """The SHA-256 of the fields that can change an analysis."""
        content = {}
        for field in fields(self):
            value = getattr(self, field.name)
            if field.metadata.get("hashed", True) and not _is_absent(field, value):
                content[stored_name(field)] = value
        return digest(tag_of(type(self)), content)


def tag_of(kind: type) -> str:
    """The name by which stores and hashes know a class. A user's own class goes by its Python name."""
    return _TAGS.get(kind, kind.__name__)


def tagged_class(tag: str) -> type[Plain] | None:
    """The class that has this tag, or None. The package's modules are imported until one of them defines it."""
    if tag not in _CLASSES:
        for module in pkgutil.walk_packages(sys.modules["frag_os"].__path__, "frag_os."):
            # Commands and engines define no stored class, and some of them need optional packages.
            if not module.name.startswith(("frag_os.__main__", "frag_os.cli", "frag_os.engines")):
                importlib.import_module(module.name)
            if tag in _CLASSES:
                break
    return _CLASSES.get(tag)


def stored_name(field: Field[Any]) -> str:
    """The name by which stores and hashes know a field."""
    return field.metadata.get("stored_as", field.name)


def _is_absent(field: Field[Any], value: object) -> bool:
    """Whether a field holds the value that its absence from a hash stands for."""
    if "earlier_value" in field.metadata:
        return _whole(value) == _whole(field.metadata["earlier_value"])
    return value is None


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
        return [tag_of(type(value)), *_whole_fields(value)]
    if isinstance(value, Plain):
        return [tag_of(type(value)), _whole(vars(value))]
    if isinstance(value, Mapping):
        return sorted(([str(key), _whole(item)] for key, item in value.items()), key=lambda pair: str(pair[0]))
    if isinstance(value, set | frozenset):
        return sorted(map(_whole, value), key=str)
    if isinstance(value, np.ndarray) and value.dtype.kind == "f":
        return _canonical(value)
    if isinstance(value, np.ndarray | np.generic):
        return _whole(value.tolist())
    return re.sub(r" at 0x\w+", "", repr(value))  # an address differs from process to process


def _whole_fields(instance: Any) -> Iterator[object]:
    """The values of a dataclass's first fields in their order, and those of its later ones under their names."""
    for field in fields(instance):
        value = getattr(instance, field.name, None)
        if "earlier_value" not in field.metadata:
            yield _whole(value)
        elif not _is_absent(field, value):
            yield {stored_name(field): _whole(value)}


def as_own_class(value: Plain) -> Plain:
    """An object of a user's class, as one of the nearest of our classes that it derives from."""
    own = next(kind for kind in type(value).__mro__ if kind in _TAGS)
    nearest: Plain = own(**{f.name: getattr(value, f.name) for f in fields(own)})
    return nearest


def build_own_class(field: str, tag: str, values: dict[str, Any]) -> object:
    """An object of the class that has this tag, from its values by their stored names. `field` is where it was."""
    kind = tagged_class(tag)
    known = {stored_name(own): own for own in fields(kind)} if kind else {}
    if kind is None or not values.keys() <= known.keys():
        raise InputError(f"the stored {field or 'value'} is a {tag}, which this frag-os lacks. Upgrade frag-os.")
    earlier = {own.name: own.metadata["earlier_value"] for own in known.values() if "earlier_value" in own.metadata}
    return kind.restored(earlier | {known[name].name: value for name, value in values.items()})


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
        if type(value) not in _TAGS:
            value = stand_in(value)
        content = {stored_name(field): _encode(getattr(value, field.name), stand_in) for field in fields(value)}
        return {"$": _TAGS[type(value)]} | content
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
    is_known = tagged_class(kind) is not None
    values = {name: _decode(item, build, name if is_known else field) for name, item in value.items()}
    return build(field, kind, values)
