"""The messages about concrete cores."""

from spanlife._base._message import Messages, phrase, remark, warning


class Say(Messages, feature="cores"):
    unusual_shape = remark(
        "Some cores of {concrete} are not 0.9 to 2.1 times as high as they are wide. The correction of their strength "
        "is not valid outside this range."
    )
    few_moduli = remark("Fewer than three cores of {concrete} have a modulus, so those values are not used.")
    modulus_stays = warning(
        "The cores of {concrete} change its strength, but not its stated modulus. A stronger concrete is also stiffer, "
        "which adds damage. If concretes.{concrete}.modulus_mpa was derived from the strength, remove it."
    )
    too_short = remark(
        "Some cores of {concrete} are too short for a valid test of the modulus. Their values are still used."
    )
    strength = phrase("the concrete's strength")
    modulus = phrase("the concrete's modulus")
