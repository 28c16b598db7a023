"""The gettext catalogue of all messages.

`make messages` writes their English texts to `locale/spanlife.pot`. A translation of that file is compiled to
`locale/LANGUAGE/LC_MESSAGES/spanlife.mo`. A message that it lacks stays in English.
"""

import gettext
import importlib
import json
from functools import cache
from pathlib import Path

from spanlife._base._message import TEMPLATES, Template

LOCALE = Path(__file__).with_name("locale")
_HEADER = 'msgid ""\nmsgstr "Content-Type: text/plain; charset=UTF-8\\n"\n'


@cache
def all_templates() -> dict[str, Template]:
    """Import the messages of every feature, and return their templates by identifier."""
    package = Path(__file__).parents[1]
    for path in sorted(package.rglob("_messages.py")):
        importlib.import_module(".".join(path.relative_to(package.parent).with_suffix("").parts))
    return TEMPLATES


def catalogue_of(language: str) -> gettext.NullTranslations:
    return gettext.translation("spanlife", LOCALE, [language], fallback=True)


def catalogue_template() -> str:
    """Return the text of `spanlife.pot`."""
    entries = [_HEADER]
    for identifier, template in sorted(all_templates().items()):
        quoted = json.dumps(template.text, ensure_ascii=False)
        entries.append(f'#, python-brace-format\nmsgctxt "{identifier}"\nmsgid {quoted}\nmsgstr ""\n')
    return "\n".join(entries)


if __name__ == "__main__":
    print(catalogue_template(), end="")
