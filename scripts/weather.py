from spanlife.bridge.case._temperature import WeatherInputs
from spanlife.bridge.chain._weather import weather_table
from spanlife.runner._job import running

with running(snakemake) as job:
    job.write({"weather": weather_table(WeatherInputs(**job.settings), job.context.folder, job.context.notes)})
