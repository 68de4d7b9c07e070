"""Turns a stage's output into JSON and NumPy arrays, and back. It uses no pickle: reading a cache must not run code.

Numbers, strings and None stand for themselves, and a list or a tuple becomes a list. Anything else becomes one of:

    {"dict": {...}}                      a dict
    {"array": "a0"}                      a NumPy array, which is kept beside the JSON under that name
    {"packed": [0, 24], "dtype": ...}    a small array, as those bytes of the one array in which all such are packed
    {"type": "...", "fields": {...}}     one of quakecalc's data classes
    {"sparse": [...], "shape": [...]}    a sparse matrix in CSR form
    {"same": 3}                          an array, data class or sparse matrix that was written earlier, by its number
"""

import dataclasses
from functools import cache
from importlib import import_module
from typing import Any

import numpy as np

# Bytes. An array beside the JSON takes 0.2 ms to read however small it is, and a large building has 30 000 small ones.
SMALL_ARRAY = 2048
_PACKED = "packed"


def encode(value: Any) -> tuple[Any, dict[str, np.ndarray]]:
    """Return the value as a JSON tree, and the arrays that the tree names. An object used twice is written once."""
    encoder = _Encoder()
    tree = encoder.encode(value)
    if encoder.packed:
        encoder.arrays[_PACKED] = np.frombuffer(encoder.packed, np.uint8)
    return tree, encoder.arrays


def decode(root: Any, arrays: Any) -> Any:
    """Return the value that `encode` was given. Lists come back as tuples, which frozen data classes expect."""
    return _Decoder(arrays).decode(root)


class _Encoder:
    def __init__(self) -> None:
        self.arrays: dict[str, np.ndarray] = {}
        self.packed = bytearray()
        self._numbers: dict[int, int] = {}  # of the objects written so far, by their ids
        self._written: list[Any] = []  # keeps those objects alive, so that no id is used twice

    def encode(self, item: Any) -> Any:
        if isinstance(item, np.generic):
            return item.item()
        if item is None or isinstance(item, str | int | float):
            return item
        if isinstance(item, list | tuple):  # long lists of names are common, and the test spares a call for each
            return [part if type(part) is str else self.encode(part) for part in item]
        if isinstance(item, dict):
            return {"dict": {key: self.encode(part) for key, part in item.items()}}
        if id(item) in self._numbers:
            return {"same": self._numbers[id(item)]}
        node = self._encode_object(item)
        self._numbers[id(item)] = len(self._written)
        self._written.append(item)
        return node

    def _encode_object(self, item: Any) -> dict[str, Any]:
        if isinstance(item, np.ndarray) and _is_small(item):
            start = len(self.packed)
            self.packed += item.tobytes()
            return {"packed": [start, len(self.packed)], "dtype": item.dtype.str, "shape": list(item.shape)}
        if isinstance(item, np.ndarray):
            name = f"a{len(self.arrays)}"
            self.arrays[name] = item
            return {"array": name}
        if dataclasses.is_dataclass(item):
            data_class: Any = type(item)
            fields = {name: self.encode(getattr(item, name)) for name in _field_names(data_class)}
            return {"type": f"{data_class.__module__}.{data_class.__name__}", "fields": fields}
        assert item.format == "csr"
        return {"sparse": self.encode([item.data, item.indices, item.indptr]), "shape": list(map(int, item.shape))}


class _Decoder:
    def __init__(self, arrays: Any) -> None:
        self._arrays = arrays
        self._objects: list[Any] = []  # in the order in which the encoder numbered them

    def decode(self, node: Any) -> Any:
        if isinstance(node, list):
            return tuple(part if type(part) is str else self.decode(part) for part in node)
        if not isinstance(node, dict):
            return node
        if "dict" in node:
            return {key: self.decode(part) for key, part in node["dict"].items()}
        if "same" in node:
            return self._objects[node["same"]]
        item = self._decode_object(node)
        self._objects.append(item)
        return item

    def _decode_object(self, node: dict[str, Any]) -> Any:
        if "array" in node:
            return self._arrays[node["array"]]
        if "packed" in node:
            start, stop = node["packed"]
            return self._arrays[_PACKED][start:stop].copy().view(node["dtype"]).reshape(node["shape"])
        if "type" in node:
            data_class = _own_data_class(node["type"])
            fields = {name: self.decode(part) for name, part in node["fields"].items()}
            return data_class(**fields)
        csr_array = import_module("scipy.sparse").csr_array
        return csr_array(self.decode(node["sparse"]), shape=tuple(node["shape"]))


def _is_small(array: np.ndarray) -> bool:
    """Return whether an array is packed with others: a few plain numbers, row by row."""
    return 0 < array.nbytes <= SMALL_ARRAY and array.dtype.kind in "biuf" and array.flags.c_contiguous


@cache
def _field_names(data_class: Any) -> tuple[str, ...]:
    return tuple(field.name for field in dataclasses.fields(data_class))


@cache
def _own_data_class(dotted_name: str) -> Any:
    """Return the class of this name. Any class but a data class of quakecalc's own is refused."""
    module, _, name = dotted_name.rpartition(".")
    if module.startswith("quakecalc."):
        data_class = getattr(import_module(module), name)
        if dataclasses.is_dataclass(data_class):
            return data_class
    raise ValueError(f"{dotted_name} is not one of quakecalc's data classes")
