from spanlife._stages._job import running
from spanlife._stages._weather import weather_table
from spanlife.case._temperature import WeatherInputs

with running(snakemake) as job:
    job.write({"weather": weather_table(WeatherInputs(**job.settings), job.context.folder, job.context.notes)})
