rule figure:
    """Draw a figure from its tables."""
    input:
        paths.FIGURE_ORDER,
        lambda wildcards: PLAN.tables(wildcards.name),
    output:
        paths.PDF,
        report(
            paths.PNG,
            caption="../captions/figure.rst",
            category=lambda wildcards: category("Figures", wildcards.name),
            labels=lambda wildcards: {"figure": wildcards.name},
        ),
    log:
        ".sideward/logs/figure/{name}.log",
    wildcard_constraints:
        name=one_of(PLAN.figures),
    localrule: True
    conda:
        ENVIRONMENT
    shell:
        '"$PYTHON" -m sideward.pipeline.jobs figure {wildcards.name:q} 2> {log:q}'
