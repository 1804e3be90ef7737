"""What the models can do."""

from dataclasses import dataclass

from . import _native
from ._motion import File


@dataclass
class ModelInfo:
    name: str
    takes: list[str]  # such as "music", "text" and "seed motion"
    styles: list[str]
    actions: list[str]


def models(*names_or_files: File) -> list[ModelInfo]:
    """Describes these models, or else all the shipped ones."""
    chosen = names_or_files or _native.model_names()
    return [ModelInfo(**_native.describe_model({"model": model})) for model in chosen]
