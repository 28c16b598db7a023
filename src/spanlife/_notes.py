"""What a stage has to tell the reader of the report."""

from dataclasses import dataclass, field


@dataclass
class Notes:
    """Rows of (kind, joint, text). A warning bears on the answer; an assumption is a value or rule that
    the case left open; a check is something that was verified, with its figure."""

    rows: list[tuple[str, str, str]] = field(default_factory=list)

    def _add(self, kind: str, joint: str, text: str) -> None:
        if (kind, joint, text) not in self.rows:
            self.rows.append((kind, joint, text))

    def warn(self, text: str, joint: str = "") -> None:
        self._add("warning", joint, text)

    def assume(self, text: str, joint: str = "") -> None:
        self._add("assumption", joint, text)

    def check(self, text: str, joint: str = "") -> None:
        self._add("check", joint, text)
