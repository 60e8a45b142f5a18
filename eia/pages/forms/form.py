"""A form for one object of the project file."""

import hashlib
import json
from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from django.template.loader import render_to_string
from django.utils.safestring import SafeString

import calc
from calc.errors import InputError, Path, Problem
from calc.schema.description import FieldSpec, describe
from calc.schema.fields import Model
from calc.text import Text
from eia.pages.forms.build import model_widget
from eia.pages.forms.groups import Group, labelled
from eia.pages.forms.markup import hidden, join
from eia.pages.forms.widget import BLANK, Cursor, Entry, Names, State, get, parts_of, text_of, unflatten

SEEN = "_seen"
CLASH = Text(
    "編集している間に、ほかの人がこの項目を変更しました。上に示した内容と比べてください。",
    "Someone else changed this while you were editing. Compare it with theirs above.",
)


def digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def _with_stand_ins(spec: FieldSpec, model: type[Model] | None, value: Any) -> Any:
    if isinstance(value, list) and spec.item:
        return [_with_stand_ins(spec.item, spec.item.model, each) for each in value]
    if not isinstance(value, dict) or model is None:
        return value
    specs = describe(model)
    stand_ins = {
        key: "-" for key, each in specs.items() if each.required and each.refers and each.type == "text"
    }
    return stand_ins | {
        key: _with_stand_ins(specs[key], specs[key].model, each) for key, each in value.items()
    }


class SchemaForm:
    """Draws `initial`, an object as the project file holds it now, and reads `data` back into `value`.

    Only the fields that the user changed are taken from `data`, so another person's change to other fields
    stays. Where both changed one field the form is invalid and shows both; sending it again keeps the user's.
    `references` gives the names that each `refers` list offers. `prefix` tells two forms on a page apart.
    With `sheets`, each list of objects has a button to its spreadsheet, which the view must answer.
    """

    def __init__(
        self,
        model: type[Model],
        initial: Mapping[str, Any] | None = None,
        data: Mapping[str, Any] | None = None,
        *,
        references: Mapping[str, Names] | None = None,
        only: Collection[str] | None = None,
        exclude: Collection[str] = (),
        prefix: str = "",
        sheets: bool = False,
    ) -> None:
        whole = model_widget(model)
        keys = [key for key in (whole.fields if only is None else only) if key not in exclude]
        self.model = model
        self.initial = dict(initial or {})
        self.value = {"kind": whole.kind, **self.initial} if whole.kind else dict(self.initial)
        self.problems: list[Problem] = []
        self.clashes: list[str] = []
        self._group = Group(whole.spec, {key: whole.fields[key] for key in keys})
        self._at = Cursor(State(references or {}, sheets=sheets), prefix)
        self._stored = parts_of(self._group.entry(self.initial))
        self._entries = dict(self._stored)
        self._seen = {key: self._digest(key, self._stored[key]) for key in keys}
        self.is_bound = data is not None
        if data is not None:
            self._bind(parts_of(get(unflatten(data), [prefix] if prefix else [])))

    def is_valid(self) -> bool:
        return self.is_bound and not self.problems and not self._at.state.errors

    @property
    def errors(self) -> dict[str, list[str]]:
        """Messages by the name of their control."""
        return self._at.state.errors

    def add_problems(self, problems: Iterable[Problem], under: Path = ()) -> None:
        """Show each at its field. `under` is this object's path; problems elsewhere are listed on top."""
        explained = set(self.errors)
        for problem in problems:
            inside = problem.path[: len(under)] == under
            name = self._at.state.name_at(problem.path[len(under) :]) if inside else None
            if name is None:
                self.problems.append(problem)
            elif not any(f"{each}.".startswith(f"{name}.") for each in explained):
                self.errors.setdefault(name, []).append(str(problem.message))

    def offer(self, values: Mapping[str, Any]) -> None:
        """Put values into the controls as if the user had typed them."""
        fields = self._group.fields
        self._entries |= {key: fields[key].entry(value) for key, value in values.items() if key in fields}

    def sketch(self) -> Any:
        """The object as typed so far, for a drawing. References that are not chosen yet do not stand in its way."""
        return calc.validate(self.model, _with_stand_ins(self._group.spec, self.model, self.value))

    def _digest(self, key: str, entry: Entry) -> str:
        at = self._at.scratch()
        value = self._group.fields[key].given(entry, at)
        return digest([] if value is BLANK else [value]) + "!" * bool(at.state.errors)

    def _bind(self, posted: dict[str, Entry]) -> None:
        for key, widget in self._group.fields.items():
            at = self._at.into(key)
            stored = self._seen[key]
            seen = text_of(get(posted, (SEEN, key))) or stored
            typed = self._digest(key, posted[key]) if key in posted else seen
            if typed != seen:
                self._entries[key] = posted[key]
            value = widget.given(self._entries[key], at)
            if typed in (seen, stored):
                continue
            if seen != stored:
                self.clashes.append(key)
                at.fail(CLASH)
            if value is BLANK:
                self.value.pop(key, None)
            else:
                self.value[key] = value
        try:
            calc.validate(self.model, self.value)
        except InputError as error:
            self.add_problems(error.problems)

    def __html__(self) -> SafeString:
        state = self._at.state
        at = replace(
            self._at, state=replace(state, errors={name: [*all] for name, all in state.errors.items()})
        )
        theirs = replace(self._at.scratch(), name=self._at.branch("_theirs").name)
        fields = self._group.fields
        context = {
            "form": self,
            "fields": self._group.render_fields(self._entries, at),
            "seen": join(
                *(hidden(at.branch(f"{SEEN}.{key}").name, seen) for key, seen in self._seen.items())
            ),
            "theirs": join(
                *(labelled(fields[key], self._stored[key], theirs.branch(key)) for key in self.clashes)
            ),
        }
        return SafeString(render_to_string("pages/parts/schema_form.html", context))

    __str__ = __html__
