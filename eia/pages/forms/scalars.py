"""Widgets with one control."""

import json
from collections.abc import Mapping
from typing import Any

from django.utils.safestring import SafeString

from calc.readers.cells import CellError, clean, parse_number
from calc.schema.description import FieldSpec
from calc.text import Text
from eia.pages.forms.markup import hidden, join, tag, unit_text
from eia.pages.forms.suggestions import fills
from eia.pages.forms.widget import BLANK, Cursor, Entry, Leaf, State, Widget, text_of

YES_NO = {True: Text("はい", "Yes"), False: Text("いいえ", "No")}
TRUTHS = dict.fromkeys(["1", "true", "yes", "on", "はい", "あり", "有", "○", "〇"], True)
TRUTHS |= dict.fromkeys(["0", "false", "no", "off", "いいえ", "なし", "無", "×"], False)


class Scalar(Widget):
    """A line of text."""

    def entry(self, value: Any) -> str:
        return "" if value is None else str(value)

    def parse(self, entry: Entry | None, at: Cursor) -> Any:
        text = text_of(entry).strip()
        try:
            return self.read(text, at.state) if text else BLANK
        except CellError as error:
            at.fail(error.message)
            return text

    def read(self, text: str, state: State) -> Any:
        return text

    def options(self, state: State) -> Mapping[Any, Text] | None:
        return None

    def control(self, text: str, state: State, **attributes: Any) -> SafeString:
        return tag("input", type="text", value=text, autocomplete="off", **attributes)

    def cell(self, entry: Entry | None, at: Cursor, caption: str | None = None) -> SafeString:
        """The bare control. `caption` names it where it has no label of its own."""
        if caption:
            at.state.captions[at.name] = caption
        return self.control(
            self.entry(self.default) if entry is None else text_of(entry),
            at.state,
            name=at.name,
            id=at.id,
            aria_label=caption,
            aria_invalid="true" if at.name in at.state.errors else None,
            aria_required="true" if self.spec.required else None,
        )

    def render(self, entry: Entry | None, at: Cursor) -> SafeString:
        unit = unit_text(self.spec.unit)
        return join(self.cell(entry, at), unit and tag("span", " ", unit, class_="unit"))

    def leaves(self) -> list[Leaf]:
        return [Leaf((), (), self)]


class Paragraph(Scalar):
    def read(self, text: str, state: State) -> str:
        return text.replace("\r\n", "\n")

    def control(self, text: str, state: State, **attributes: Any) -> SafeString:
        return tag("textarea", "\n", text, rows=min(text.count("\n") + 2, 12), **attributes)


class Clock(Scalar):
    """A time of day, or a date, which Japanese input may have typed in full-width characters."""

    EXAMPLES = {"date": "2025-04-01", "datetime": "2025-04-01 08:30"}

    def entry(self, value: Any) -> str:
        return super().entry(value).replace("T", " ")

    def read(self, text: str, state: State) -> str:
        words = clean(text).replace("/", "-").split()
        if self.spec.type == "text":
            return " ".join(words).removesuffix(":00" if text.count(":") == 2 else "")
        return "T".join(_padded(word, ":" if ":" in word else "-") for word in words)

    def control(self, text: str, state: State, **attributes: Any) -> SafeString:
        example = self.EXAMPLES.get(self.spec.type, "8:30")
        return super().control(text, state, placeholder=example, class_="clock", **attributes)


def _padded(word: str, separator: str) -> str:
    return separator.join(part.zfill(2) for part in word.split(separator))


class Number(Scalar):
    def entry(self, value: Any) -> str:
        return repr(round(value, 12)).removesuffix(".0") if isinstance(value, float) else super().entry(value)

    def read(self, text: str, state: State) -> Any:
        value = parse_number(text, self.spec.unit or None)
        return BLANK if value is None else int(value) if value.is_integer() and abs(value) < 1e15 else value

    def control(self, text: str, state: State, **attributes: Any) -> SafeString:
        assumed = None if self.spec.nullable else self.entry(self.default) or None
        return super().control(text, state, inputmode="decimal", placeholder=assumed, **attributes)


class Checkbox(Scalar):
    def entry(self, value: Any) -> str:
        return "1" if value else "0"

    def read(self, text: str, state: State) -> bool:
        if (truth := TRUTHS.get(clean(text).lower())) is None:
            raise CellError(Text("「はい」か「いいえ」にしてください。", "Must be yes or no."))
        return truth

    def control(self, text: str, state: State, **attributes: Any) -> SafeString:
        box = tag("input", type="checkbox", value="1", checked=TRUTHS.get(text.lower()), **attributes)
        return join(hidden(attributes["name"], "0"), box)


class Choice(Scalar):
    """A fixed choice, or the name of another object. A pasted label counts as its value."""

    def options(self, state: State) -> Mapping[Any, Text] | None:
        names = state.referable(self.spec.refers)
        if isinstance(names, list):
            return {name: Text.of(name) for name in names}
        return self.spec.choices or (YES_NO if self.spec.type == "boolean" else None)

    def read(self, text: str, state: State) -> Any:
        options = self.options(state) or {}
        for value in options:
            if str(value).strip() == text:
                return value
        for value, label in options.items():
            if _folded(text) in (_folded(str(value)), _folded(label.ja), _folded(label.en)):
                return value
        if self.spec.type == "text":
            return text
        message = Text("「{text}」は選べません。次から選んでください: {all}", '"{text}" is not one of: {all}')
        raise CellError(message.format(text=text[:40], all=", ".join(map(str, options.values()))))

    def control(self, text: str, state: State, **attributes: Any) -> SafeString:
        options = self.options(state)
        if options is None:
            return self._with_suggestions(text, state, **attributes)
        labels: dict[str, Text | str] = {str(value): label for value, label in options.items()}
        if self.spec.required and len(labels) == 1 and self.spec.type == "choice":
            text = text or next(iter(labels))
        elif self.spec.nullable or self.default is None:
            prompt = Text("（選択）", "(choose)") if self.spec.required else Text("（なし）", "(none)")
            labels = {"": prompt, **labels}
        labels.setdefault(text, text)
        items = (tag("option", label, value=value, selected=value == text) for value, label in labels.items())
        return tag("select", *items, **attributes)

    def _with_suggestions(self, text: str, state: State, **attributes: Any) -> SafeString:
        key = f"{attributes['id']}_list"
        items = (
            tag("option", summary, value=name, data_fills=fills(self.spec, name))
            for name, summary in state.suggestions(self.spec).items()
        )
        control = super().control(text, state, list=key, **attributes)
        return join(control, tag("datalist", *items, id=key), tag("output", class_="help suggested"))


def _folded(text: str) -> str:
    return clean(text).replace(" ", "").lower()


class Anything(Scalar):
    """A field of no one type: a number or a word. A nested value is shown as the file holds it."""

    def entry(self, value: Any) -> str:
        if value is None or (isinstance(value, str) and self.read(value, State()) == value):
            return super().entry(value)
        return json.dumps(value, ensure_ascii=False)

    def read(self, text: str, state: State) -> Any:
        for spelling in (text, clean(text)):
            try:
                return json.loads(spelling, parse_constant=str)
            except (ValueError, RecursionError):
                continue
        return text


def number(label: Text, unit: str = "") -> Number:
    return Number(FieldSpec("", label, "number", unit))
