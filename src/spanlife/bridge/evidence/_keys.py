"""The case's measurements. Each kind of evidence brings its own key."""

from typing import Annotated, Any, Literal

from spanlife.bridge.evidence._declaration import Kind
from spanlife.bridge.evidence._kinds import KINDS
from spanlife.case._base import Between, Block, Seed


class Ladder(Block):
    gradient_k: Annotated[float, Between(-30, 40)] | None = None
    """The constant gradient of the first rung. By default the worse frequent value of EN 1991-1-5."""
    lorries_per_year: Annotated[float, Between(1, 2e7)] | None = None
    """Its constant traffic, on all lanes. By default each slow lane has that of EN 1991-2, Table 4.5, for the named
    mix, or else 2 million; each further lane adds a tenth."""
    phases: Literal["last", "throughout"] = "last"
    """Whether the case's phases are the last rungs, or stand in every rung."""


class _Seeded(Block):
    seed: Seed = 1
    """Of the noise."""


# Pydantic lists the keys of the last base class first.
class Truth(*(kind.truth for kind in reversed(KINDS) if kind.truth), _Seeded):  # type: ignore[misc]
    pass


class Monitoring(*(kind.keys for kind in reversed(KINDS))):  # type: ignore[misc]
    ladder: Ladder = Ladder()
    """The code assumptions from which the ladder of refinements starts."""
    synthetic: Truth | None = None
    """The truth from which each file named `synthetic` is generated, for trying the methods out."""

    def given(self) -> list[tuple[Kind, Any]]:
        """List the kinds of evidence that the case has, each with its block."""
        return [(kind, getattr(self, kind.key)) for kind in KINDS if getattr(self, kind.key)]

    def records(self) -> dict[str, Any]:
        """Return the blocks that the step `monitoring` itself reads."""
        return {kind.key: block for kind, block in self.given() if kind.update}
