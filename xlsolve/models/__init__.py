"""The registry of models. Each is a folder here whose `__init__` has a `MODEL`."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from xlsolve.models.model import Model

NAMES = ("spatial",)


def load(name: str) -> "Model[Any]":
    """A model is imported only when it is wanted, so that no run pays for the others' libraries."""
    model: Model[Any] = import_module(f"{__name__}.{name.replace('-', '_')}").MODEL
    return model
