# A limit on gatherings against sideward tracing. The paper remarks that limits matter more. That is
# so for Figure 6.3 at mean size 20, where R0 is 28.5. This study sets an R0 of 3 beside it.
version: 1

scenarios:
  size_limit: &limited
    sizes: geometric
    mean_size: 20
    infection: [2/c, matched]
    beta: 3/28
    gamma: 1/7
    delta: 1/7
    p: {from: 0, to: 1, steps: 21}
    size_limit: {from: 2, to: 60, steps: 59}
    over_limit: [cancel, shrink]
    outputs: [R_e]
  size_limit_by_R0:
    <<: *limited
    beta: null
    R0: [28.5, 3]
    size_limit: {from: 2, to: 100, steps: 99}
    over_limit: cancel

tables:
  size_limit:
    scenario: size_limit
    at: {p: [0, 0.5, 1], size_limit: [none, 50, 30, 10]}
    across: p
  critical_size_limit:
    scenario: size_limit
    at: {p: [0, 0.5, 1], size_limit: none, outputs: [critical_size_limit]}
    across: p

figures:
  size_limit_by_R0:
    scenario: size_limit_by_R0
    kind: heatmap
    x: p
    y: size_limit
    value: R_e
    y_scale: log
    value_scale: log
    value_range: [0.1, 15]
    rows: R0
    columns: infection
    caption: >-
      With larger gatherings cancelled, the limit decides at a high R0, and tracing matters at a
      realistic one. Below the heavy contour no major outbreak is possible.
  size_limit:
    scenario: size_limit
    kind: heatmap
    x: p
    y: size_limit
    y_scale: log
    value: R_e
    rows: over_limit
    columns: infection
    caption: >-
      Tracing against a limit on gathering size, with larger gatherings either cancelled or held
      at the limit. Below the heavy contour no major outbreak is possible.
