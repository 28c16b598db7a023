"""The messages about readings of creep, shrinkage and the remaining prestress."""

from spanlife._base._message import Messages, assumption, check, phrase, warning


class Say(Messages, feature="prestress"):
    scatter_stays = assumption(
        "Specimens say little about the losses after decades, so they do not change the scatter of loss_scale."
    )
    no_water = warning(
        "The readings of shrinkage do not include the water lost. So they cannot distinguish a slower shrinkage from a "
        "smaller one."
    )
    loss = check("{observation} That is a loss of {percent:.1f} %. The model gives {model_percent:.1f} %.")
    cut_tendon = phrase(
        "The cut tendon held {stress_mpa:.1f} MPa, {percent:.0f} % of its initial {initial_mpa:.0f} MPa."
    )
    joint_opened = phrase("The joint opened under {moment_knm:g} kNm.")
    unread_joints = warning(
        "No prestress was measured at {joints}. Those joints keep {kept}. If the readings stand for them too, set "
        "monitoring.prestress.holds_for: all-joints."
    )
    no_convergence = warning(
        "The Bayesian update with the readings of the prestress does not converge, so it is only approximate. The "
        "joint may be open under permanent load. Compare the answer with that of 'combine: replace'."
    )
    negative_loss = warning(
        "Its readings show more prestress than it had at first, so it keeps the losses of the case. Check the readings "
        "and the initial prestress."
    )
    unloaded_specimen = phrase("a shrinkage specimen carries no load")
    nothing_to_combine = phrase("only 'readings' get a Bayesian update, and there are none")
    no_other_joint = phrase("there are no readings that could stand for another joint")
    of_whole_joint = phrase("a decompression moment belongs to the whole joint")
    own_prestress_and_moments = phrase("their own prestress and moments")
    own_initial_prestress = phrase("their own initial prestress")
    prestress_and_losses = phrase("their prestress and losses")
    subject = phrase("the prestress")
