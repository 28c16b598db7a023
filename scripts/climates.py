from spanlife.bridge.case._temperature import FieldInputs, WeatherInputs
from spanlife.bridge.chain._temperature import climate_table
from spanlife.bridge.chain._weather import weather_table
from spanlife.runner._job import running

with running(snakemake) as job:
    given = {
        int(n): WeatherInputs(site=job.settings["site"], weather=w) for n, w in job.settings.pop("weather").items()
    }
    weather = {phase: weather_table(inputs, job.context.folder, job.context.notes) for phase, inputs in given.items()}
    job.write({"climates": climate_table(FieldInputs(**job.settings), weather, job.context)})
