"""`xlsolve new`: a model's template, made from its declaration and its example."""

from pathlib import Path

from xlsolve import models
from xlsolve.core.faults import InvalidInput
from xlsolve.core.wording import quoted
from xlsolve.models.model import Example
from xlsolve.tables.labels import advice
from xlsolve.tables.reader import find_model
from xlsolve.workbook.files import write_files
from xlsolve.workbook.template import template_bytes


def write_template(
    model_name: str, path: Path, *, blank: bool = False, example: str | None = None, force: bool = False
) -> None:
    name = find_model(model_name, models.NAMES)
    if name is None:
        raise InvalidInput(f"{quoted(model_name)} is not a model. {advice(model_name, models.NAMES)}")
    if path.suffix.lower() != ".xlsx":
        raise InvalidInput(f"The template's name must end in .xlsx, as in {path.stem or 'book'}.xlsx.")
    if path.exists() and not force:
        raise InvalidInput(f"{path} exists already. Choose another name, or replace it with --force.")
    model = models.load(name)
    if example:
        data = _further_example(name, example, blank)
    elif blank:
        data = {}
    else:
        data = model.example
    write_files({path: template_bytes(name, model.title, model.schema, data)})


def _further_example(model: str, example: str, blank: bool) -> Example:
    if blank:
        raise InvalidInput("--blank and --example both say what the template holds. Give one of them.")
    examples = models.further_examples(model)
    if example not in examples:
        remedy = advice(example, examples) or "Leave out --example."
        raise InvalidInput(f"{model} has no example called {quoted(example)}. {remedy}")
    return examples[example]
