rule compute_weather:
    """The user's weather files as one hourly table."""
    input:
        **inputs("weather"),
    output:
        **outputs("weather", "weather"),
    log:
        in_case("logs/weather.log"),
    benchmark:
        in_case("benchmarks/weather.tsv")
    localrule: True
    conda:
        environment
    params:
        command=call("spanlife.bridge.climate._weather_step:weather_tables"),
    shell:
        "exec {params.command:q}"
