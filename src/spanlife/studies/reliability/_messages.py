"""The messages of the reliability study."""

from spanlife._base._message import Messages, phrase, warning


class Say(Messages, feature="limit_state"):
    no_sampling = phrase("FORM and SORM do not sample")
    add_sampler = phrase("Remove it, or add a sampler to estimators")

    unused_variables = warning("The limit state does not use {variables}.")
    of_estimator = warning("{estimator}: {text}")
    estimators_differ = warning(
        "{first} and {second} differ by more than their errors allow. Trust the one that assumes less."
    )
