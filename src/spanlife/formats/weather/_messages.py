"""What the readers doubt or assume about a weather file. The step that uses the file adds its name."""

from spanlife._base._message import Messages, phrase


class Say(Messages, feature="weather_files"):
    read_as_prescribed = phrase("the file cannot be read with it, and is read as its format ({kind}) prescribes")
    footer = phrase("From line {line} on it has no times. These lines are taken as a footer.")
    several_tables = phrase("It holds {count} tables. Only the longest is read, from line {line}.")
    columns_left_out = phrase("These columns are left out: {columns}. The cause: {error}")
    no_whole_hour = phrase(
        "It has no whole hour of {quantities}, and is not used. Leave the file out, or export it again."
    )
    unit_overruled = phrase(
        "Its {quantity} is read in {given}, as 'units' says, but its format ({kind}) has it in {stated}. Remove that "
        "unit from the case, unless the file was converted."
    )

    hours_apart = phrase("Its rows are {hours:g} hours apart. The hours between them are gaps.")
    days_apart = phrase(
        "Its rows are {days:g} days apart, and each is taken as one day. If they hold the extremes of weeks or months, "
        "leave the file out."
    )
    coarse_sums = phrase(
        "From line {line} on, {count} values of {quantity} are more than an hour apart. They are sums over unknown "
        "intervals, and are left out."
    )
    coarse_means = phrase(
        "From line {line} on, {count} values of {quantity} are more than an hour apart. They are taken as single "
        "readings with gaps between them. If they are means of longer intervals, delete them."
    )
    accumulated = phrase("Its {quantity} adds up from midnight, as in ERA5-Land. It was converted to hourly values.")
    no_leap_day = phrase("It is a typical year, so its 29 February is left out.")
    no_century = phrase("Its years lack their century, and are taken to lie from 1950 to 2049.")

    no_irradiance_offset = phrase(
        "It lacks the Irradiance Time Offset, so its sunshine may be half an hour early. Download it again."
    )
    one_offset = phrase("Open-Meteo keeps one offset all year, so its time_zone is read as {zone}.")
    east_german_clock = phrase(
        "Up to 1991, East German stations are in CET. Give the zip file, whose metadata say so, or a time_zone."
    )
    labelled_mez = phrase(
        "DWD labels its hours up to {year} as MEZ. They are read as UTC, which is right for 98 % of such months. Later "
        "years are more reliable."
    )

    modelled_wind = phrase("a weather model's mean over a cell of its grid")
    sampled_wind = phrase("a sample")
    mean_wind = phrase("the mean of {minutes:g} minutes")
