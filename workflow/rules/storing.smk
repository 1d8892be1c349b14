# The rules compute, draw and lay_out do the work of table, figure and typeset, but leave the result
# in the store. They are in a build only if its command names them, as in `--until draw`.
for kind in ("table", "figure", "typeset"):

    rule:
        """Store a result without publishing it."""
        name:
            STORING_RULES[kind]
        input:
            unpack(BUILD.inputs(kind, store_only=True)),
        output:
            touch(paths.stored(kind, paths.DONE)),
        log:
            paths.log(STORING_RULES[kind], "{name}.{digest}"),
        localrule: True
        params:
            python=PYTHON,
            kind=kind,
        shell:
            "{params.python} -m sideward.pipeline.jobs {params.kind} {input.job:q}"
            " --store-only --again 2> {log:q}"
