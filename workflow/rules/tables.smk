rule grid:
    """Expand a scenario into its grid of parameters."""
    input:
        paths.TABLE_ORDER,
    output:
        paths.GRID,
    log:
        ".sideward/logs/grid/{name}.log",
    wildcard_constraints:
        name=one_of(PLAN.splits),
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        '"$PYTHON" -m sideward.pipeline.jobs grid {wildcards.name:q} 2> {log:q}'


rule simulate:
    """Run one share of a scenario's simulations."""
    input:
        paths.TABLE_ORDER,
        paths.GRID,
    output:
        paths.SHARE,
    log:
        ".sideward/logs/simulate/{name}.{share}-of-{shares}.log",
    wildcard_constraints:
        name=one_of(PLAN.splits),
        share=r"\d+",
        shares=r"\d+",
    conda:
        ENVIRONMENT
    threads: 1
    resources:
        mem_mb=lambda wildcards: PLAN.splits[wildcards.name].memory_mb,
        runtime=lambda wildcards: PLAN.splits[wildcards.name].minutes,
    shell:
        '"$PYTHON" -m sideward.pipeline.jobs simulate {wildcards.name:q}'
        " {wildcards.share} {wildcards.shares} 2> {log:q}"


rule table:
    """Compute R_e and the other outputs on a grid, or gather them from its simulations."""
    input:
        paths.TABLE_ORDER,
        paths.GRID,
        shares=lambda wildcards: PLAN.shares(wildcards.name),
    output:
        report(
            paths.TABLE,
            caption="../captions/table.rst",
            category=lambda wildcards: category("Tables", wildcards.name),
            labels=lambda wildcards: {"table": wildcards.name},
        ),
        paths.RECORD,
    log:
        ".sideward/logs/table/{name}.log",
    wildcard_constraints:
        name=one_of(PLAN.splits),
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        '"$PYTHON" -m sideward.pipeline.jobs table {wildcards.name:q} {input.shares:q} 2> {log:q}'


rule typeset:
    """Write a table, such as the reduction table, as Markdown and as LaTeX."""
    input:
        paths.TYPESET_ORDER,
        paths.TABLE,
    output:
        paths.MARKDOWN,
        paths.LATEX,
    log:
        ".sideward/logs/typeset/{name}.log",
    wildcard_constraints:
        name=one_of(PLAN.typeset),
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        '"$PYTHON" -m sideward.pipeline.jobs typeset {wildcards.name:q} 2> {log:q}'
