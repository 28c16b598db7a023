"""What a stage has to tell the reader of the report."""

from dataclasses import dataclass, field

import pandas as pd

Row = tuple[str, str, str]
ALARM, WARNING, REMARK = 1, 2, 3  # the ranks of warnings


@dataclass
class Notes:
    """Rows of (kind, joint, text). A warning bears on the answer; an assumption is a value or rule that
    the case left open; a check is something that was verified, with its figure."""

    ranks: dict[Row, int] = field(default_factory=dict)

    @property
    def rows(self) -> list[Row]:
        return list(self.ranks)

    def table(self) -> pd.DataFrame:
        table = pd.DataFrame(self.rows, columns=["kind", "joint", "text"], dtype=str)
        return table.assign(rank=pd.Series(self.ranks.values(), dtype=int))

    def alarm(self, text: str, joint: str = "") -> None:
        """Warn of what may overturn the answer: a likely slip, a contradiction, or a model that does not hold."""
        self.ranks["warning", joint, text] = ALARM

    def warn(self, text: str, joint: str = "") -> None:
        """Warn of what may shift the answer."""
        self.ranks["warning", joint, text] = WARNING

    def remark(self, text: str, joint: str = "") -> None:
        """Warn of what bears on a side result alone, or shifts the answer little."""
        self.ranks["warning", joint, text] = REMARK

    def synthetic(self, block: str) -> None:
        """Label a block of readings. The answer itself says that they assess no bridge, so this ranks low."""
        self.remark(
            f"The readings of {block} are synthetic, wholly or in part: they were generated from a stated truth."
        )

    def advise(self, text: str) -> None:
        """Ask for a step beyond this study, which the first page lists among those to take next."""
        self.ranks["advice", "", text] = 0

    def assume(self, text: str, joint: str = "") -> None:
        self.ranks["assumption", joint, text] = 0

    def check(self, text: str, joint: str = "") -> None:
        self.ranks["check", joint, text] = 0
