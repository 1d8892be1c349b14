sys.path.insert(0, str(ROOT / "workflow"))

from sideward.pipeline.plan import fit_names
from supplement import contents

PYTHON_WITH_SUPPLEMENT = python_command(ROOT / "workflow")
FITS = [contents.PREFIX + name for study in contents.STUDIES for name in fit_names(ROOT / study)]
BUILD.offer_supplement(contents.add_supplement, contents.NAMES, FITS)


rule supplement:
    input:
        lambda wildcards: contents.outputs(BUILD.plan_with_supplement()),
    localrule: True


rule simulate_generations:
    """Estimate R_e in each generation, to show that it has settled."""
    input:
        job=ancient(paths.stored("supplement", paths.JOB)),
    output:
        paths.stored("supplement", "output.csv"),
    log:
        paths.log("simulate_generations", "{name}.{digest}"),
    wildcard_constraints:
        name="generations",
    threads: 1
    resources:
        mem_mb=1600,
        runtime=15,
    params:
        python=PYTHON_WITH_SUPPLEMENT,
    shell:
        "{params.python} -m supplement.steps generations {input.job:q} --store-only 2> {log:q}"


rule generations:
    """Publish those estimates, which a cluster may have made."""
    input:
        unpack(BUILD.inputs("supplement", "generations", publish_only=True)),
    output:
        update(contents.GENERATIONS),
    log:
        paths.log("supplement", "generations"),
    localrule: True
    params:
        python=PYTHON_WITH_SUPPLEMENT,
    shell:
        "{params.python} -m supplement.steps generations {input.job:q} 2> {log:q}"


for step, published in {
    "claims": report(
        update(contents.CLAIMS),
        caption="../captions/claims.rst",
        category=BUILD.category("supplement", "Tables", "claims"),
        labels={"table": "claims"},
    ),
    "residuals": update(contents.RESIDUALS),
    "measures": [update(path) for path in contents.MEASURES],
    "assumptions": update(contents.ASSUMPTIONS),
    "facts": update(contents.FACTS),
    "document": update(contents.DOCUMENT),
}.items():

    rule:
        """Check the claims, join or draw some tables, work out the text's numbers, or typeset it."""
        name:
            step
        input:
            unpack(BUILD.inputs("supplement", step)),
        output:
            published,
        log:
            paths.log("supplement", step),
        localrule: True
        params:
            python=PYTHON_WITH_SUPPLEMENT,
            step=step,
            options=BUILD.options("supplement"),
            caption=BUILD.caption("supplement", step),
        shell:
            "{params.python} -m supplement.steps {params.step} {input.job:q} {params.options}"
            " 2> {log:q}"


rule write_up:
    """Store the result of one of those steps. As in storing.smk, it runs only if it is named."""
    input:
        unpack(BUILD.inputs("supplement", store_only=True)),
    output:
        touch(paths.stored("supplement", paths.DONE)),
    log:
        paths.log("write_up", "{name}.{digest}"),
    localrule: True
    params:
        python=PYTHON_WITH_SUPPLEMENT,
        options="--store-only --again",
    shell:
        "{params.python} -m supplement.steps {wildcards.name} {input.job:q} {params.options}"
        " 2> {log:q}"
