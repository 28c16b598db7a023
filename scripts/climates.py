from spanlife._stages._job import running
from spanlife._stages._temperature import climate_table
from spanlife._stages._weather import weather_table
from spanlife.case._temperature import FieldInputs, WeatherInputs

with running(snakemake) as job:
    given = {
        int(n): WeatherInputs(site=job.settings["site"], weather=w) for n, w in job.settings.pop("weather").items()
    }
    weather = {phase: weather_table(inputs, job.context.folder, job.context.notes) for phase, inputs in given.items()}
    job.write({"climates": climate_table(FieldInputs(**job.settings), weather, job.context)})
