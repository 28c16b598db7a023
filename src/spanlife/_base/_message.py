"""Messages as data: an identifier, values and a severity. They are put into words only when they are shown.

Each feature declares its messages in a file `_messages.py`:

    class Say(Messages, feature="climate"):
        no_wind = warning("{hours} hours have no wind speed. They get {wind_m_s:.1f} m/s.")

`Say.no_wind(hours=3, wind_m_s=2.0)` is then a message with the identifier `climate.no_wind`.

A value is a number, a name or other text of the user's, another message, or a list of these. English words belong in
a template, where they can be translated. Besides Python's formats, a field may have `:number`, `:number2` for two
digits, or `:years`. A list is joined by commas and "and", or by `:sentences` with spaces.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from enum import StrEnum
from functools import partial
from gettext import NullTranslations
from string import Formatter
from typing import Any

from spanlife._base._numbers import number, years


class Severity(StrEnum):
    ALARM = "alarm"  # may overturn the answer: a likely mistake, a contradiction, or a model that does not hold
    WARNING = "warning"  # may shift the answer
    REMARK = "remark"  # bears on a side result, or shifts the answer little
    ADVICE = "advice"  # a step beyond this study, which the first page lists
    ASSUMPTION = "assumption"  # a value or a rule that the case left open
    CHECK = "check"  # something that was verified, with its figure
    PHRASE = "phrase"  # only a part of other messages


TEMPLATES: dict[str, "Template"] = {}  # by identifier, of all that have been imported
_ENGLISH = NullTranslations()


@dataclass(frozen=True)
class Message:
    identifier: str
    values: Mapping[str, Any]
    severity: Severity = Severity.PHRASE

    def __str__(self) -> str:
        return worded(self)

    def as_data(self) -> dict[str, Any]:
        """Return the message in a form that JSON can hold."""
        return {"identifier": self.identifier, "values": {name: _plain(value) for name, value in self.values.items()}}

    @classmethod
    def from_data(cls, data: Mapping[str, Any]) -> "Message":
        return cls(data["identifier"], {name: _restored(value) for name, value in data["values"].items()})


@dataclass
class Template:
    """The English text of a message, with a field for each value. Calling it makes the message."""

    severity: Severity
    text: str
    identifier: str = ""

    def __call__(self, **values: Any) -> Message:
        if set(values) != fields_of(self.text):
            raise TypeError(f"{self.identifier} needs the values {sorted(fields_of(self.text))}, not {sorted(values)}")
        return Message(self.identifier, values, self.severity)


class Messages:
    """The base of a feature's list of templates."""

    def __init_subclass__(cls, feature: str) -> None:
        for name, template in vars(cls).items():
            if isinstance(template, Template):
                template.identifier = f"{feature}.{name}"
                if TEMPLATES.setdefault(template.identifier, template) != template:
                    raise ValueError(f"two messages have the identifier {template.identifier}")


alarm = partial(Template, Severity.ALARM)
warning = partial(Template, Severity.WARNING)
remark = partial(Template, Severity.REMARK)
advice = partial(Template, Severity.ADVICE)
assumption = partial(Template, Severity.ASSUMPTION)
check = partial(Template, Severity.CHECK)
phrase = partial(Template, Severity.PHRASE)


class Say(Messages, feature="common"):
    both = phrase("{first} and {last}")


def fields_of(text: str) -> set[str]:
    return {name for _, name, _, _ in Formatter().parse(text) if name}


def worded(message: Message, catalogue: NullTranslations = _ENGLISH) -> str:
    """Put a message into words, in the language of a gettext catalogue."""
    return filled(message.identifier, lambda name, form: in_words(message.values[name], form, catalogue), catalogue)


def filled(identifier: str, field_text: Callable[[str, str], str], catalogue: NullTranslations) -> str:
    """Translate a template, and fill each field with the text for its name and its format."""
    text = catalogue.pgettext(identifier, TEMPLATES[identifier].text)
    parts = Formatter().parse(text)
    return "".join(before + (field_text(name, form or "") if name else "") for before, name, form, _ in parts)


def in_words(value: Any, form: str, catalogue: NullTranslations) -> str:
    if isinstance(value, Message):
        return worded(value, catalogue)
    if isinstance(value, list | tuple):
        if form == "sentences":
            return " ".join(in_words(item, "", catalogue) for item in value)
        return joined_by_and([in_words(item, form, catalogue) for item in value], catalogue)
    if form.startswith("number"):
        return number(value, int(form.removeprefix("number") or 3))
    return years(value) if form == "years" else format(value, form)


def joined_by_and(words: list[str], catalogue: NullTranslations) -> str:
    if len(words) < 2:
        return "".join(words)
    return worded(Say.both(first=", ".join(words[:-1]), last=words[-1]), catalogue)


def _plain(value: Any) -> Any:
    if isinstance(value, Message):
        return value.as_data()
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.item() if hasattr(value, "item") else value  # a number of NumPy's


def _restored(value: Any) -> Any:
    if isinstance(value, list):
        return [_restored(item) for item in value]
    return Message.from_data(value) if isinstance(value, dict) else value
