"""The file format of a family.

A family is a NumPy ``.npz`` archive. Its entry ``metadata`` holds UTF-8 JSON with the keys
``format``, ``version``, ``model``, ``vary``, ``order``, ``lookahead`` and ``stages``. The other
entries are arrays of numbers: ``samples`` for empirical noise, and ``<stage>.<surrogate>.<index>``.

Every later release must open every version. To change the format, raise ``VERSION``, convert the
older metadata in :func:`read`, and add a sample file to the tests.
"""

import io
import json
import os
import zipfile
import zlib
from dataclasses import asdict, fields
from typing import Any

import numpy as np

from parexec.files import AnyPath, checked_path, replacing
from parexec.learning.coordinates import Coordinates
from parexec.learning.stage import Stage
from parexec.learning.surrogates import KernelSum, Perceptron, Polynomial, Predictor
from parexec.learning.surrogates.lasso import MAX_DEGREE
from parexec.learning.surrogates.perceptron import ACTIVATIONS
from parexec.problem import (
    Empirical,
    Gaussian,
    Model,
    Noise,
    Order,
    Ranges,
    StudentT,
    checks,
    initial_deviation,
)
from parexec.problem.model import PARAMETERS

FORMAT = "parexec family"
VERSION = 1
MAX_BYTES = 256 * 2**20
"""Limit on the unpacked size. A default family takes about 7 kB for each step."""

Contents = tuple[Ranges, Order, tuple[Stage, ...], bool]
_Arrays = dict[str, Any]

_SURROGATES = {"kernel sum": KernelSum, "polynomial": Polynomial}
_DAMAGE = (ValueError, TypeError, LookupError, AttributeError, ArithmeticError, EOFError)
_BAD_ARCHIVE = (zipfile.BadZipFile, zlib.error, RuntimeError, MemoryError, OSError)


class _RefusedError(ValueError):
    """A fault that has its own message."""


def write(path: AnyPath, contents: Contents) -> None:
    """Write a family's contents in the newest format."""
    ranges, order, stages, lookahead = contents
    arrays: _Arrays = {}
    model = {name: getattr(ranges.model, name) for name in PARAMETERS}
    metadata = {
        "format": FORMAT,
        "version": VERSION,
        "model": {**model, "noise": _pack_noise(ranges.model.noise, arrays)},
        "vary": dict(ranges.vary),
        "order": asdict(order),
        "lookahead": lookahead,
        "stages": [_pack_stage(stage, str(index), arrays) for index, stage in enumerate(stages)],
    }
    arrays["metadata"] = np.frombuffer(json.dumps(metadata).encode(), np.uint8)
    if (size := sum(array.nbytes + 256 for array in arrays.values())) > MAX_BYTES:
        raise ValueError(f"This family takes {size:,} bytes. A file may hold {MAX_BYTES:,}.")
    with replacing(path) as file:
        np.savez(file, **arrays)


def read(path: AnyPath) -> Contents:
    """Read a family's contents, and refuse anything that is not whole."""
    name = repr(checked_path(path))
    if not os.path.isfile(path) or not os.access(path, os.R_OK):
        cause = "is not a file that can be read" if os.path.exists(path) else "does not exist"
        raise ValueError(f"The family file {name} {cause}.")
    try:
        arrays, metadata = _open(path)
        model = Model(**{**metadata["model"], "noise": _noise(metadata["model"]["noise"], arrays)})
        ranges, order = Ranges(model, metadata["vary"]), Order(**metadata["order"])
        stages = tuple(_stage(part, str(i), arrays) for i, part in enumerate(metadata["stages"]))
        _check_whole(ranges.model, order, stages)
        return ranges, order, stages, bool(metadata["lookahead"])
    except _RefusedError as error:
        raise ValueError(f"The file {name} {error}") from None
    except (*_DAMAGE, *_BAD_ARCHIVE) as error:
        raise ValueError(
            f"The family file {name} is cut short or damaged. Copy it or train it again."
        ) from error


def _open(path: AnyPath) -> tuple[_Arrays, Any]:
    foreign = _RefusedError("is not a parexec family. Name a file that Family.save wrote.")
    with open(path, "rb") as file:
        if not b"PK".startswith(file.read(2)):
            raise foreign
        size = os.fstat(file.fileno()).st_size
        _check_size(size // 2)  # before the archive's index is read; headers take under half
        with zipfile.ZipFile(file) as archive:
            _check_size(sum(entry.file_size for entry in archive.infolist()))

            def array(entry: str) -> Any:
                with archive.open(entry) as packed:
                    data = packed.read(archive.getinfo(entry).file_size)
                return np.load(io.BytesIO(data), allow_pickle=False)

            try:
                metadata = json.loads(array("metadata.npy").tobytes())
            except (KeyError, ValueError):
                raise foreign from None
            if not isinstance(metadata, dict) or metadata.get("format") != FORMAT:
                raise foreign
            if (version := checks.whole("version", metadata["version"], 1, 10**9)) > VERSION:
                raise _RefusedError(
                    f"has format version {version}, and this parexec reads up to {VERSION}. "
                    "Upgrade parexec."
                )
            return {e.removesuffix(".npy"): array(e) for e in archive.namelist()}, metadata


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise _RefusedError(f"is too large. A family may take {MAX_BYTES:,} bytes, unpacked.")


def _check_whole(model: Model, order: Order, stages: tuple[Stage, ...]) -> None:
    """Use each stage once, so that a damaged file fails now and not in the middle of an order."""
    x, d = np.asarray(order.shares), initial_deviation(model, order)
    if [stage.coordinates.trades for stage in stages] != list(range(2, order.steps + 1)):
        raise ValueError("The stages do not match the steps.")
    for stage in stages:
        checks.finite("stage", [stage.expected(model, x, d), stage.trade(model, x, d)])


def _pack_noise(noise: Noise, arrays: _Arrays) -> dict[str, Any]:
    if type(noise) is Gaussian:
        return {"kind": "gaussian"}
    if type(noise) is StudentT:
        return {"kind": "student", "df": noise.df}
    if type(noise) is Empirical:
        arrays["samples"] = np.array(noise.samples)
        return {"kind": "empirical"}
    raise ValueError(
        f"A family with noise of type {type(noise).__name__} cannot be saved, since a file holds "
        "no code. Train with Empirical(samples) of it."
    )


def _noise(entry: Any, arrays: _Arrays) -> Noise:
    if entry["kind"] == "empirical":
        return Empirical(arrays["samples"])
    return Gaussian() if entry["kind"] == "gaussian" else StudentT(entry["df"])


def _pack_stage(stage: Stage, key: str, arrays: _Arrays) -> dict[str, Any]:
    return {
        "coordinates": asdict(stage.coordinates),
        "value": _pack_surrogate(stage.value, f"{key}.value", arrays),
        "policy": _pack_surrogate(stage.policy, f"{key}.policy", arrays),
        "knots": stage.knots.tolist(),
        "weights": stage.weights.tolist(),
        "error": stage.error,
    }


def _stage(entry: Any, key: str, arrays: _Arrays) -> Stage:
    given = entry["coordinates"]
    tuples = {name: tuple(given[name]) for name in ("parameters", "low", "span")}
    return Stage(
        Coordinates(**(given | tuples)),
        _surrogate(entry["value"], f"{key}.value", arrays),
        _surrogate(entry["policy"], f"{key}.policy", arrays),
        checks.finite("knots", entry["knots"]),
        checks.finite("weights", entry["weights"]),
        float(entry["error"]),
    )


def _pack_surrogate(fitted: Any, key: str, arrays: _Arrays) -> dict[str, Any]:
    kinds = {kind: name for name, kind in _SURROGATES.items()}
    if type(fitted) is Perceptron:
        parts = fitted.layers
        entry = {"kind": "network", "activation": fitted.activation, "sigmoid": fitted.sigmoid}
    elif type(fitted) in kinds:
        parts = tuple(getattr(fitted, field.name) for field in fields(fitted))
        entry = {"kind": kinds[type(fitted)]}
    else:
        raise ValueError(
            "A family with a surrogate of your own cannot be saved, since a file holds no code. "
            "Network, GaussianProcess and Lasso can."
        )
    arrays.update({f"{key}.{index}": part for index, part in enumerate(parts)})
    return {**entry, "arrays": len(parts)}


def _surrogate(entry: Any, key: str, arrays: _Arrays) -> Predictor:
    parts = [checks.finite(key, arrays[f"{key}.{index}"]) for index in range(entry["arrays"])]
    if entry["kind"] == "network" and entry["activation"] in ACTIVATIONS:
        return Perceptron((), entry["activation"], bool(entry["sigmoid"])).with_layers(parts)
    if entry["kind"] == "polynomial":
        checks.whole("degree", parts[0].max(), 0, MAX_DEGREE)
    fitted: Predictor = _SURROGATES[entry["kind"]](*parts)
    return fitted
