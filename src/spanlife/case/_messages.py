"""The messages about keys that have no effect, and about how a case was read."""

from spanlife._base._message import Messages, alarm, phrase


class Say(Messages, feature="case"):
    no_effect = alarm("{key} has no effect: {reason}. {remedy}.")
    remove_it = phrase("Remove it")

    earlier_form_used = alarm(
        "This case fits {base} only as release 1 shipped it, so that form is used: {earlier}. Since release 2 the name "
        "stands for {present}. To keep the earlier form without this warning, let 'extends' in {heir} end in "
        "release-1/{base}. For the present form, let 'extends' in {heir} end in release-2/{base}, and correct {keys}."
    )
    refused_keys = phrase("the keys that are then refused")
    keys_such_as = phrase("the keys that are then refused, such as {keys}")
    fits_both_forms = alarm(
        "Release 2 rebuilt {base}, and this case fits both forms. The present form is used: {present}. To keep it "
        "without this warning, let 'extends' in {heir} end in release-2/{base}. In release 1 the name stood for "
        "{earlier}. For that form, let 'extends' in {heir} end in release-1/{base}."
    )
    one_mass = phrase("one calibrated mass on a massless pier")
    deck_and_piers = phrase("a model with deck and piers")
    simple_train = phrase("a train with one stage of springs")
    train_with_bogies = phrase("a train with sprung bogies and other aerodynamics")
    fixed_speeds = phrase("a lorry at fixed speeds")
    distributed_speeds = phrase("a lorry with a distribution of speeds")
    earlier_example = phrase(
        "the example without the code's checks and a decision, and with the girder's stiffness at 28 days"
    )
    present_example = phrase("the example with both, and with the aged stiffness, which gives several times the damage")
    every_measurement = phrase("the example with every kind of measurement")
    dissertations_study = phrase("the dissertation's own study")
    fixed_decimal = phrase("the file's format defines how numbers are written")
    no_open_dates = phrase("the file has no dates in which the order of day and month is unclear")
    no_open_zone = phrase(
        "the file's times state their offsets or have no hours, or the case has no site to convert them for"
    )
    fixed_stamps = phrase("the file's format defines it, or the file has no hourly radiation or lorries")
    no_spreadsheet = phrase("the file is not a spreadsheet")
    no_archive = phrase("the file is not an archive")
    no_missing_values = phrase("the file's format has no missing values")
    column_not_read = phrase("no column of this name is read from the file")
    unit_not_read = phrase("no column of this name is read from the file, or its unit is fixed")
    own_dates = phrase("the file has its own dates")
    own_times = phrase("the file has its own times")
    check_the_name = phrase("Check the name, or remove it")
    remove_or_correct_file = phrase("Remove it. If the file is wrong, correct the file")
