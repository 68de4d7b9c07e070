"""Stage outputs as JSON and arrays. No pickles: reading a cache must never run code."""

import dataclasses
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np


def encode(value: Any) -> tuple[Any, dict[str, np.ndarray]]:
    """A JSON tree and the arrays that it names. An object used twice is written once."""
    arrays: dict[str, np.ndarray] = {}
    seen: dict[int, tuple[int, Any]] = {}

    def tree(item: Any) -> Any:
        if isinstance(item, np.generic):
            return item.item()
        if item is None or isinstance(item, str | int | float):
            return item
        if isinstance(item, list | tuple):
            return [part if type(part) is str else tree(part) for part in item]
        if isinstance(item, dict):
            return {"dict": {key: tree(part) for key, part in item.items()}}
        if id(item) in seen:
            return {"same": seen[id(item)][0]}
        if isinstance(item, np.ndarray):
            arrays[name := f"a{len(arrays)}"] = item
            found: dict[str, Any] = {"array": name}
        elif dataclasses.is_dataclass(item):
            kind: Any = type(item)
            fields = {name: tree(getattr(item, name)) for name in _field_names(kind)}
            found = {"type": f"{kind.__module__}.{kind.__name__}", "fields": fields}
        else:
            assert item.format == "csr"
            found = {"sparse": tree([item.data, item.indices, item.indptr]), "shape": list(map(int, item.shape))}
        seen[id(item)] = (len(seen), item)  # held, so that its id is not used again
        return found

    return tree(value), arrays


def decode(root: Any, arrays: Any) -> Any:
    """Lists come back as tuples, which the frozen data expects and which serve wherever a list was."""
    seen: list[Any] = []

    def value(item: Any) -> Any:
        if isinstance(item, list):
            return tuple(part if type(part) is str else value(part) for part in item)
        if not isinstance(item, dict):
            return item
        if "dict" in item:
            return {key: value(part) for key, part in item["dict"].items()}
        if "same" in item:
            return seen[item["same"]]
        if "array" in item:
            found = arrays[item["array"]]
        elif "type" in item:
            found = _own_class(item["type"])(**{name: value(part) for name, part in item["fields"].items()})
        else:
            found = import_module("scipy.sparse").csr_array(value(item["sparse"]), shape=tuple(item["shape"]))
        seen.append(found)
        return found

    return value(root)


@cache
def _field_names(kind: Any) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(kind))


@cache
def _own_class(path: str) -> Any:
    module, _, name = path.rpartition(".")
    kind = getattr(import_module(module), name) if module.startswith("quakecalc.") else None
    if not dataclasses.is_dataclass(kind):
        raise ValueError(f"{path} is not one of quakecalc's data classes")
    return kind
