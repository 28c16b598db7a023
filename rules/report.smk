rule draw_figures:
    """One group of figures, from the saved tables."""
    input:
        unpack(page_inputs("figures-{group}")),
    output:
        **outputs("figures-{group}"),
        figures=report(
            directory(in_case("figures/{group}")), patterns=["{name}.svg"], category="{case}", subcategory="{group}"
        ),
    log:
        in_case("logs/figures-{group}.log"),
    benchmark:
        in_case("benchmarks/figures-{group}.tsv")
    localrule: True
    conda:
        environment
    params:
        command=call("spanlife.runner._page_steps:draw_figures"),
    shell:
        "exec {params.command:q}"


rule write_report:
    """The page for the checking engineer, and the same answer for programs."""
    input:
        unpack(page_inputs("report")),
    output:
        **outputs("report", "inputs"),
        page=report(in_case("report.html"), category="{case}", subcategory="report"),
        summary=in_case("summary.json"),
    log:
        in_case("logs/report.log"),
    benchmark:
        in_case("benchmarks/report.tsv")
    localrule: True
    conda:
        environment
    params:
        command=call("spanlife.runner._page_steps:write_report"),
    shell:
        "exec {params.command:q}"


rule rank_stock:
    """The joints of all cases, ranked by risk. A run of several cases ends with this even if it is not asked for."""
    input:
        reports=lambda wildcards: SESSION.ranking_inputs(),
    output:
        table=in_results("stock.parquet"),
        page=in_results("stock.html"),
    log:
        in_results(".snakemake/stock.log"),
    benchmark:
        in_results(".snakemake/stock.tsv")
    localrule: True
    conda:
        environment
    params:
        command=lambda wildcards, threads: SESSION.ranking_command("spanlife.cli._run:run_ranking"),
    shell:
        "exec {params.command:q}"
