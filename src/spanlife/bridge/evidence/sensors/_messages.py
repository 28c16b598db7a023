"""The messages about temperature sensors."""

from spanlife._base._message import Messages, assumption, check, phrase, warning


class Say(Messages, feature="sensors"):
    faulty = warning(
        "{fault} These {hours} hours are left out of the comparison and the calibration. Check the sensor, its place "
        "and the weather."
    )
    stuck = phrase("The sensor {sensor} is stuck {periods}: its value stays the same while the computed field changes.")
    dead = phrase("The sensor {sensor} is dead {periods}: it shows noise instead of the daily cycle.")
    spiking = phrase("The sensor {sensor} is spiking {periods}: it jumps away from the hours before and after.")
    saturated = phrase("The sensor {sensor} is saturated {periods}: it reaches the end of its range on those days.")
    drifting = phrase(
        "The sensor {sensor} is drifting {periods}: it moves away from the computed field, and no other sensor does "
        "the same."
    )
    of_weather = warning("For the sensors: {message}")
    left_out = warning("The sensor {sensor} is left out, since it has less than two days of valid readings. Check it.")
    no_range = warning("These keys have no range, so calibrate does not change them: {keys}. Give each a range.")
    one_sensor = warning(
        "One sensor cannot show a difference across the section. So little more than its daily cycle is fitted."
    )
    unsettled = assumption(
        "{readings} hourly readings may still be affected by weather that was not recorded. The calibration allows for "
        "that. The table of errors leaves them out."
    )
    gradient = check(
        "The gradient from the readings is {formula}. In the computed field, this formula has an error of "
        "{error_k:.2f} K."
    )
    subject = phrase("the temperature sensors")
    no_calibration = phrase("nothing is calibrated")
    list_keys = phrase("Remove it, or list keys under calibrate")
