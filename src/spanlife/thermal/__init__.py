"""Weather, and the temperature field that it causes in a section."""

import typing as _typing

from spanlife._base._lazy import on_first_use as _on_first_use

if _typing.TYPE_CHECKING:
    from spanlife.bridge.climate._read_weather import read_weather
    from spanlife.thermal._temperature_field import temperature_field

__all__ = ["read_weather", "temperature_field"]
__getattr__, __dir__ = _on_first_use(
    __name__, {"read_weather": "bridge.climate._read_weather", "temperature_field": "thermal._temperature_field"}
)
