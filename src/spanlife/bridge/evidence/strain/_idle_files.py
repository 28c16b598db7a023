"""The options of strain records that their files have no use for."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

from spanlife.bridge.evidence._logger_channels import idle_logger_options
from spanlife.bridge.evidence.strain._keys import Strain
from spanlife.case._base import Idle


def idle_with_files(strain: Strain, case: Any, folder: Path) -> Iterator[Idle]:
    return idle_logger_options(strain.files, list(strain.channels), folder)
