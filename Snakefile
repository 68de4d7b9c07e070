"""The workflow of a build, with a rule for each stage. `quakecalc build` runs it, and so can Snakemake itself:

    snakemake --cores 2 --config project=FILE [out=DIR] [lang=hr] [pdf=false]       (or study=FILE)

The rules only name files. calc/quakecalc/stages/graph/wiring.py says which job needs which. A job's key is a hash of
its slice of the input, of the keys of the jobs that it needs, and of the code. The key is in the name of the job's
output, so an outdated result is never found.
"""

from quakecalc.workflow import workers

pool = workers.start(workflow)  # first, so that the workers load their libraries while this process loads its own

from quakecalc.workflow.rules import Build

build = Build(config, workflow, pool)


workdir: build.folder


wildcard_constraints:
    key="[0-9a-f]{20}",


localrules:
    all,
    publish,


onsuccess:
    build.finish()


onerror:
    build.finish()


rule all:
    input: build.everything


rule stiffness:
    """K, M and the response operator."""
    input: build.needs
    output: "stages/stiffness-{key}.json"
    log: "stages/logs/stiffness-{key}.log"
    run: build.run(wildcards.key)


rule second_mesh:
    """The longest periods again, on another mesh."""
    input: build.needs
    output: "stages/second_mesh-{key}.json"
    log: "stages/logs/second_mesh-{key}.log"
    run: build.run(wildcards.key)


rule eigen:
    """Periods, shapes and effective masses."""
    input: build.needs
    output: "stages/eigen-{key}.json"
    log: "stages/logs/eigen-{key}.log"
    run: build.run(wildcards.key)


rule gravity:
    """Load take-down, and the response to gravity."""
    input: build.needs
    output: "stages/gravity-{key}.json"
    log: "stages/logs/gravity-{key}.log"
    run: build.run(wildcards.key)


rule site:
    """Ground type, design acceleration and elastic spectrum."""
    input: build.needs
    output: "stages/site-{key}.json"
    log: "stages/logs/site-{key}.log"
    run: build.run(wildcards.key)


rule regularity:
    """Regularity in plan and elevation."""
    input: build.needs
    output: "stages/regularity-{key}.json"
    log: "stages/logs/regularity-{key}.log"
    run: build.run(wildcards.key)


rule spectrum:
    """Behaviour factor and design spectrum."""
    input: build.needs
    output: "stages/spectrum-{key}.json"
    log: "stages/logs/spectrum-{key}.log"
    run: build.run(wildcards.key)


rule lateral_force:
    """Lateral force method."""
    input: build.needs
    output: "stages/lateral_force-{key}.json"
    log: "stages/logs/lateral_force-{key}.log"
    run: build.run(wildcards.key)


rule rsa:
    """Response spectrum analysis."""
    input: build.needs
    output: "stages/rsa-{key}.json"
    log: "stages/logs/rsa-{key}.log"
    run: build.run(wildcards.key)


rule record:
    """One accelerogram, read or generated."""
    input: build.needs
    output: "stages/record-{key}.json"
    log: "stages/logs/record-{key}.log"
    run: build.run(wildcards.key)


rule motion:
    """A named record, scaled and measured."""
    input: build.needs
    output: "stages/motion-{key}.json"
    log: "stages/logs/motion-{key}.log"
    run: build.run(wildcards.key)


rule record_set:
    """A set scaled and checked against the code."""
    input: build.needs
    output: "stages/record_set-{key}.json"
    log: "stages/logs/record_set-{key}.log"
    run: build.run(wildcards.key)


rule time_history:
    """One case, or one motion of a set."""
    input: build.needs
    output: "stages/time_history-{key}.json"
    log: "stages/logs/time_history-{key}.log"
    run: build.run(wildcards.key)


rule set_response:
    """Mean or worst of a set's time histories."""
    input: build.needs
    output: "stages/set_response-{key}.json"
    log: "stages/logs/set_response-{key}.log"
    run: build.run(wildcards.key)


rule checks:
    """Second-order effects, drifts, gaps and elements."""
    input: build.needs
    output: "stages/checks-{key}.json"
    log: "stages/logs/checks-{key}.log"
    run: build.run(wildcards.key)


rule design_effects:
    """Gravity with the earthquake: envelopes, axial loads, ductile walls and foundation actions."""
    input: build.needs
    output: "stages/design_effects-{key}.json"
    log: "stages/logs/design_effects-{key}.log"
    run: build.run(wildcards.key)


rule resistance:
    """Resistance, capacity design and detailing of the concrete members."""
    input: build.needs
    output: "stages/resistance-{key}.json"
    log: "stages/logs/resistance-{key}.log"
    run: build.run(wildcards.key)


rule hinges:
    """The frame with its plastic hinges, under gravity."""
    input: build.needs
    output: "stages/hinges-{key}.json"
    log: "stages/logs/hinges-{key}.log"
    run: build.run(wildcards.key)


rule push:
    """The capacity curve of one case."""
    input: build.needs
    output: "stages/push-{key}.json"
    log: "stages/logs/push-{key}.log"
    run: build.run(wildcards.key)


rule pushover:
    """Target displacements and the verdicts of the pushover."""
    input: build.needs
    output: "stages/pushover-{key}.json"
    log: "stages/logs/pushover-{key}.log"
    run: build.run(wildcards.key)


rule designer:
    """Our results beside the designer's, and the account of an import."""
    input: build.needs
    output: "stages/designer-{key}.json"
    log: "stages/logs/designer-{key}.log"
    run: build.run(wildcards.key)


rule comparison:
    """A study's ratios of estimate to time history."""
    input: build.needs
    output: "stages/comparison-{key}.json"
    log: "stages/logs/comparison-{key}.log"
    run: build.run(wildcards.key)


rule figures:
    """The figures whose data changed."""
    input: build.needs
    output: "stages/figures-{key}.json"
    log: "stages/logs/figures-{key}.log"
    run: build.run(wildcards.key)


rule report:
    """HTML, PDF, tables and workbook."""
    input: build.needs
    output: "stages/report-{key}.json"
    log: "stages/logs/report-{key}.log"
    run: build.run(wildcards.key)


rule publish:
    """Replaces the issued files, each atomically, once the whole report is ready."""
    input: build.needs
    output: "stages/publish-{key}.json"
    run: build.publish(wildcards.key)
