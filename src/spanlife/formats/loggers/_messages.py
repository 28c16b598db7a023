"""The messages about logger files."""

from spanlife._base._message import Messages, phrase, remark, warning


class Say(Messages, feature="loggers"):
    of_file = warning("{file}: {finding}")
    at_places = warning("{file}, {places}: {finding}")
    gaps = remark("{file}, {places}: {finding} That is {samples} samples in {gaps} gaps.")
    line = phrase("line {numbers}")
    lines = phrase("lines {numbers}")
    row = phrase("row {numbers}")
    rows = phrase("rows {numbers}")
    sample = phrase("sample {numbers}")
    samples = phrase("samples {numbers}")
    run = phrase("{first} to {last}")
    more_places = phrase("{count} more places")
    no_dates = phrase("its times have no dates. The key start is taken as the time of the first row.")
    unreadable_time = phrase("this time cannot be read, so the rows around it are not checked for repeats.")
    late_seconds = phrase("its seconds begin at {first_s:.10g}. The key start is taken as the time of second 0.")
    repeated = phrase("earlier rows are repeated here. They are left out.")
    same_time = phrase("this row has the same time as the row before, but other values. Both rows are used.")
    stops_rising = phrase("the times or numbers of the rows stop rising. The rows are used in the file's order.")
    goes_back = phrase("the time goes back, from {last} to {now}. Each row is used with the time that it states.")
    clock_set_back = phrase("the logger's clock was set back. The rows are used in the file's order.")
    no_time = phrase("there is no time. These values are left out.")
    by_number = phrase("the channel {number} is selected by its number. It is called '{name}'.")
    cut_off = phrase("the file is cut off here. The samples before this place are used.")
    late_change = phrase("{properties} of {channel} changes after the last sample. This change is ignored.")
    step_unit = phrase("the unit of its time step is given as '{unit}'. It is taken as seconds.")
    last_line_left_out = phrase(
        "the last line has no line end, and may be cut short. It is left out. If it is complete, end it with a line "
        "break."
    )
    last_line_used = phrase("the last line has no line end. It is as long as the lines above, so it is used.")
    labelled_row = phrase("the row is labelled or has no time, like a setting or a total. It is left out.")
    short_row = phrase("the row is cut short. It is left out.")
    missing = phrase("the channel {channel} is missing or invalid.")
    outlier = phrase(
        "the channel {channel} lies far outside the rest, with {value} among values from {low:.6g} to {high:.6g}. This "
        "value is counted, since it may be real. If it is not, blank it, or: {remedy}"
    )
    outliers = phrase(
        "the channel {channel} lies far outside the rest, first with {value} among values from {low:.6g} to "
        "{high:.6g}. These values are counted, since they may be real. If they are not, blank them, or: {remedy}"
    )
    suspect_code = phrase(
        "the extreme {value} of {channel} looks like a code for a missing value. If it is one: {remedy}"
    )
    add_flag = phrase("Add --invalid {value}.")
    add_key = phrase("Add invalid: [{value}] beside the file in the case.")
    no_column = phrase("the file has no column '{wanted}', but only {names}")
    other_zone = phrase("the times in '{column}' state another zone, {zone}, which is used")
    waveform_step = phrase("no such channel has a time for each sample, so the waveform's time step is used")
    tdms_in_utc = phrase("TDMS stores its times in UTC, and they are read as UTC")
