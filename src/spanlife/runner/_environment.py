"""The installed libraries, as files from which the same environment can be made again."""

import platform
import re
from pathlib import Path

import yaml

from spanlife._base._libraries import installed_versions, library_versions
from spanlife.formats._parquet import write_if_changed
from spanlife.runner._launch import workflow_folder


def installed_pins() -> list[str]:
    """Pin each package that spanlife needs, however indirectly, to the version that is installed."""
    shipped = yaml.safe_load((workflow_folder() / "envs" / "spanlife.yaml").read_bytes())
    names = dict.fromkeys(re.split("[= ;]", pin)[0] for pin in shipped["dependencies"][-1]["pip"])
    return [f"{name}=={version}" for name, version in installed_versions(names).items()]


def write_installed_environment(results: Path) -> str:
    """List the computing libraries in a conda file, which Snakemake's report can show. Return its path."""
    pins = [f"{name}=={version}" for name, version in library_versions().items() if name != "python"]
    dependencies = [f"python={platform.python_version()}", "pip", {"pip": pins}]
    path = results / ".snakemake" / "installed.yaml"
    write_if_changed(path, yaml.safe_dump({"channels": ["conda-forge"], "dependencies": dependencies}))
    return str(path)
