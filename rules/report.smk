rule draw_figures:
    """One group of figures, from the saved tables."""
    input:
        unpack(page_inputs("figures-{group}")),
    output:
        **outputs("figures-{group}"),
        figures=report(
            directory(CASE + "/figures/{group}"), patterns=["{name}.svg"], category="{case}", subcategory="{group}"
        ),
    log:
        CASE + "/logs/figures-{group}.log",
    benchmark:
        CASE + "/benchmarks/figures-{group}.tsv"
    localrule: True
    conda:
        environment
    params:
        command=command("figures-{group}"),
    shell:
        "exec {params.command:q}"


rule write_report:
    """The page for the checking engineer, and the same answer for programs."""
    input:
        unpack(page_inputs("report")),
    output:
        **outputs("report", "inputs"),
        page=report(CASE + "/report.html", category="{case}", subcategory="report"),
        summary=CASE + "/summary.json",
    log:
        CASE + "/logs/report.log",
    benchmark:
        CASE + "/benchmarks/report.tsv"
    localrule: True
    conda:
        environment
    params:
        command=command("report"),
    shell:
        "exec {params.command:q}"


rule rank_stock:
    """The joints of all cases, ranked by risk. A run of several cases ends with this even if it is not asked for."""
    input:
        reports=lambda wildcards: SESSION.ranking_inputs(),
    output:
        table=SESSION.prefix + "stock.parquet",
        page=SESSION.prefix + "stock.html",
    log:
        SESSION.prefix + ".snakemake/stock.log",
    benchmark:
        SESSION.prefix + ".snakemake/stock.tsv"
    localrule: True
    conda:
        environment
    params:
        command=lambda wildcards, threads: SESSION.ranking_command(),
    shell:
        "exec {params.command:q}"
