"""The messages about a load test."""

from spanlife._base._message import Messages, phrase, warning


class Say(Messages, feature="load_test"):
    poorly_determined = warning(
        "The load test hardly determines {parameter}. Load and measure nearer to it, or leave it out of 'fit'."
    )
    span = phrase("the stiffness of span {number}")
    supports = phrase("the stiffness of the supports")
    props = phrase("the stiffness of the props")
    own_value_stays = warning(
        "Its own {key} does not include the springs, the props or the differences between spans that the load test "
        "finds. Compute it again with them."
    )
    restraint_too_low = warning(
        "The load test is compared with the hardened girder, but the thermal restraint still uses the modulus of 28 "
        "days. So the restraint is less than that of the girder which was tested. Set girder.stiffness: aged."
    )
    no_props = phrase("there are no props in {year}")
    no_deflections = phrase("there are no deflections to fit")
    stiffness = phrase("the girder's stiffness")
