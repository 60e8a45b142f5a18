"""Finds places in a project by name. Models and their form in the project file are read alike."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from calc.errors import InputError, Path, Problem
from calc.schema.description import FieldSpec, describe
from calc.schema.fields import Model, Named, refuse
from calc.schema.messages import located
from calc.schema.project import Project
from calc.text import Text

Target = Sequence[str | int]
ROOT = FieldSpec("", Project.title, "object", model=Project)


@dataclass(frozen=True)
class Place:
    """A value with its description. `path` has indices where `target` has names."""

    spec: FieldSpec
    value: Any
    path: Path = ()
    target: Path = ()

    @property
    def model(self) -> type[Model] | None:
        kind = member(self.value, "kind")
        return self.spec.model or (self.spec.variants.get(kind) if isinstance(kind, str) else None)

    @property
    def holds_named(self) -> bool:
        item = self.spec.item
        if self.spec.type != "list" or item is None:
            return False
        models = [item.model] if item.model else list(item.variants.values())
        return bool(models) and all(issubclass(model, Named) for model in models)

    def child(self, step: str | int) -> "Place":
        if model := self.model:
            spec = describe(model).get(str(step))
            if spec is None:
                refuse(
                    f"{model.title.ja}に項目 {step!r} はありません。",
                    f"{model.title.en} has no field {step!r}.",
                )
            value = member(self.value, spec.name)
            return self._below(spec, spec.default if value is None else value, step, step)
        if self.spec.item is None:
            label = self.spec.label
            refuse(
                f"「{label.ja}」は全体を指定してください。", f'"{label.en}" can only be changed as a whole.'
            )
        if self.spec.type == "mapping":
            return self._below(self.spec.item, member(self.value, str(step)), step, step)
        index = self._index(step)
        return self._below(self.spec.item, self.value[index], index, step)

    def children(self) -> Iterator["Place"]:
        """The fields that are set, or the items."""
        item = self.spec.item
        if (model := self.model) and isinstance(self.value, Model | dict):
            given = self.value.model_fields_set if isinstance(self.value, Model) else self.value
            for key, spec in describe(model).items():
                if key in given and (value := member(self.value, key)) is not None:
                    yield self._below(spec, value, key, key)
        elif item and isinstance(self.value, dict):
            yield from (self._below(item, value, key, key) for key, value in self.value.items())
        elif item and isinstance(self.value, list | tuple):
            named = self.holds_named
            for index, value in enumerate(self.value):
                yield self._below(item, value, index, member(value, "name") if named else index)

    def walk(self) -> Iterator["Place"]:
        yield self
        for child in self.children():
            yield from child.walk()

    def at(self, target: Target) -> "Place":
        place = self
        for step in target:
            place = place.child(step)
        return place

    def _below(self, spec: FieldSpec, value: Any, key: str | int, step: str | int) -> "Place":
        return Place(spec, value, (*self.path, key), (*self.target, step))

    def _index(self, step: str | int) -> int:
        items = self.value if isinstance(self.value, list | tuple) else []
        if self.holds_named:
            found = next((index for index, item in enumerate(items) if member(item, "name") == step), None)
        else:
            found = step if isinstance(step, int) and 0 <= step < len(items) else None
        if found is None:
            message = Text("{label}に「{step}」がありません。", 'There is no "{step}" among the {label}.')
            label = Text(self.spec.label.ja, self.spec.label.en.lower())
            raise InputError(Problem(message.format(label=label, step=step)))
        return found


def member(value: Any, key: str) -> Any:
    if isinstance(value, Model):
        return getattr(value, key, None)
    return value.get(key) if isinstance(value, dict) else None


def find(project: Any, target: Target) -> Place:
    """Raises InputError if the target does not exist."""
    return Place(ROOT, project).at(target)


def in_words(project: Any, path: Path) -> Text:
    return located(Problem(Text("", ""), path), Project, project).place or Text("", "")


def plain(value: Any) -> Any:
    """The value as the project file holds it."""
    if isinstance(value, Model):
        return value.model_dump(mode="json", exclude_unset=True)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    return [plain(item) for item in value] if isinstance(value, list | tuple) else value
