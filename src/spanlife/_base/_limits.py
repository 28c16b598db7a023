"""Limits far above real use. Input beyond them is refused before any work starts."""

CASE_BYTES = 2 * 2**20
YAML_DEPTH = 20
YAML_VALUES = 200_000  # with every alias written out
TEXT_BYTES = 512 * 2**20  # of a table that is read whole, also after unpacking
ARCHIVE_BYTES = 64 * 2**30  # unpacked, of a logger file that is streamed
LINE_CHARACTERS = 2**20
EXPRESSION_CHARACTERS = 20_000
EXPRESSION_DEPTH = 200
VARIABLES = 200
MODEL_CALLS = 10**9
HORIZON_YEARS = 1000
WEATHER_YEARS = 200
MESH_CELLS = 200_000
OUTLINE_POINTS = 2000
SAMPLES = 20_000_000
VEHICLE_TYPES = 24
VEHICLE_RECORDS = 200_000
TRAFFIC_DAYS = 36_500
BASE_CASES = 10  # that extend one another
VARIANTS = 10_000  # of one sweep
SPECTRAL_LINES = 2000
