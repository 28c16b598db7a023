rule draw_figures:
    """One group of figures, from the saved tables."""
    input:
        unpack(figure_tables),
        settings="{case}/settings/figures.json",
    output:
        folder=report(
            directory("{case}/figures/{group}"), patterns=["{name}.svg"], category="{case}", subcategory="{group}"
        ),
    log:
        "{case}/logs/figures-{group}.log",
    localrule: True
    conda:
        "../envs/spanlife.yaml"
    script:
        "../scripts/figures.py"


rule write_report:
    """The page for the checking engineer, and the same answer for programs."""
    input:
        unpack(report_inputs),
        settings="{case}/settings/report.json",
    output:
        **tables("inputs"),
        page="{case}/report.html",
        summary="{case}/summary.json",
    log:
        "{case}/logs/report.log",
    localrule: True
    conda:
        "../envs/spanlife.yaml"
    params:
        left_over=left_over,
    script:
        "../scripts/report.py"
