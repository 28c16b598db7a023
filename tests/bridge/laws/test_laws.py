"""One bridge has one answer, however it is described or measured: the laws of docs/laws.md on generated bridges.

`make test` tries the same few bridges every time. SPANLIFE_BRIDGES=2000 shares that many new ones among the laws,
and adds one in twenty for the whole workflow.
"""

import math
import os

import pytest
from law_search import search
from law_trials import LAWS

_QUICK_BRIDGES = 64
_SHARES = dict.fromkeys(LAWS, 1 / (len(LAWS) - 1)) | {"all-methods": 0.05}


@pytest.mark.parametrize("law", LAWS)
def test_law(law):
    asked_for = os.environ.get("SPANLIFE_BRIDGES")
    search(LAWS[law], math.ceil(int(asked_for or _QUICK_BRIDGES) * _SHARES[law]), is_seeded=not asked_for)
