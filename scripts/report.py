from pathlib import Path

from spanlife.formats._parquet import replacing
from spanlife.runner._job import running
from spanlife.runner._page_steps import inputs_table, remove, report_texts, with_idle_keys

with running(snakemake) as job:
    inputs = {"inputs": inputs_table(job.settings)}
    job.write(inputs)
    tables = job.tables() | inputs
    tables["notes"] = with_idle_keys(tables["notes"], job.settings, job.context.folder)
    texts = report_texts(job.settings, tables, job.paths("figures"), job.metadata())
    for name, text in texts.items():
        with replacing(Path(job.outputs[name])) as scratch:
            scratch.write_text(text, encoding="utf-8")
    for path in snakemake.params.left_over:
        remove(Path(path))
