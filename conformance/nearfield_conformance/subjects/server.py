"""Offer a Python module's functions through the protocol.

    python -m nearfield_conformance.subjects.server MODULE_OR_PATH

`loop.inductance` is `loop_inductance`, or else `loop.inductance`, called by keyword.
"""

import importlib
import importlib.util
import json
import os
import sys
import traceback
import warnings
from collections.abc import Callable, Mapping
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from .. import __version__
from ..declare import catalogue, json_values
from .handshake import PROTOCOL
from .loading import load

BUNDLED = {"builtin": "nearfield", "reference": "nearfield_reference"}


class Server:
    """Answers requests. In the suite's own process it is a channel too, for trusted code."""

    log = ""

    def __init__(
        self, module: ModuleType, replaced: Mapping[str, Callable[..., Any]] | None = None
    ) -> None:
        self._module = module
        found = {name: _find_function(module, name) for name in catalogue.operations()}
        self._functions = {name: function for name, function in found.items() if function}
        self._functions.update(replaced or {})

    def exchange(self, request: dict[str, Any], timeout: float = 0.0) -> dict[str, Any]:
        """The reply to one request."""
        if request["op"] == "hello":
            return {"id": request["id"], **self._greeting()}
        try:
            function = self._functions.get(request["op"])
            if function is None:
                raise NotImplementedError(request["op"])
            answer = function(**json_values.decode_arguments(request["args"]))
        except Exception as error:
            kinds = {ValueError: "domain", NotImplementedError: "unsupported"}
            kind = next(
                (word for base, word in kinds.items() if isinstance(error, base)), "internal"
            )
            problem = {"kind": kind, "message": _described(error)}
            return {"id": request["id"], "error": problem}
        return {"id": request["id"], "result": _encoded(answer)}

    def close(self) -> None:
        """Nothing runs in the background."""

    def _greeting(self) -> dict[str, Any]:
        bundled = self._module.__name__ in BUNDLED.values()
        return {
            "protocol": PROTOCOL,
            "name": self._module.__name__,
            "version": __version__ if bundled else str(getattr(self._module, "__version__", "")),
            "operations": list(self._functions),
            **getattr(self._module, "handshake", dict)(),
        }


def main(target: str, *search_path: str) -> None:
    """Serve until the input ends."""
    # Keep the real streams for the protocol, so that the module may print or prompt harmlessly.
    requests, replies = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    warnings.simplefilter("ignore")
    catalogue.operations()
    sys.path[:0] = search_path
    # Python would reuse cached bytecode after an edit of the same length within the same second.
    sys.dont_write_bytecode = True
    try:
        server = Server(load(target))
    except Exception as error:
        sys.exit(f"cannot import {target}: {_described(error)}")
    for line in requests:
        replies.write(json.dumps(server.exchange(json.loads(line))).encode() + b"\n")
        replies.flush()


def _find_function(module: ModuleType, operation: str) -> Callable[..., Any] | None:
    family, _, name = operation.partition(".")
    holder = getattr(module, family, None)
    submodule = f"{module.__name__}.{family}"
    if holder is None and hasattr(module, "__path__") and importlib.util.find_spec(submodule):
        holder = importlib.import_module(submodule)
    function = getattr(module, f"{family}_{name}", None) or getattr(holder, name, None)
    return function if callable(function) else None


def _described(error: Exception) -> str:
    """An exception in one line, with the place that raised it."""
    place = traceback.extract_tb(error.__traceback__)[-1]
    inside = place.filename == __file__ or place.filename.startswith("<")
    where = "" if inside else f" ({Path(place.filename).name}, line {place.lineno})"
    return f"{type(error).__name__}: {error}{where}"


def _encoded(answer: Any) -> Any:
    if isinstance(answer, float | complex):
        return json_values.encode(answer)
    try:
        array = np.asarray(answer)
        if array.dtype.kind == "O" and None not in array.flat:  # mpmath, fractions and the like
            array = array.astype(complex)
        if array.dtype.kind in "iufc":
            return json_values.encode(array.astype(complex if array.dtype.kind == "c" else float))
    except (TypeError, ValueError):
        pass
    return f"a {type(answer).__name__}"  # the suite rejects this, and quotes it


if __name__ == "__main__":
    main(*sys.argv[1:])
