"""Limits far above real use. Input beyond them is refused before any work starts."""

CASE_BYTES = 2 * 2**20
YAML_DEPTH = 20
YAML_VALUES = 200_000  # with every alias written out
TEXT_BYTES = 512 * 2**20  # of a table that is read whole, also after unpacking
HORIZON_YEARS = 1000
WEATHER_YEARS = 200
MESH_CELLS = 200_000
OUTLINE_POINTS = 2000
SAMPLES = 20_000_000
VEHICLE_TYPES = 24
