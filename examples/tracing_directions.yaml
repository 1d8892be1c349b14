# Beyond the paper: sideward, forward and backward tracing, alone and combined.
# R0 is the same at every mean size, so only the clustering of infections changes.
version: 1

scenarios:
  tracing_directions:
    sizes: geometric
    mean_size: [2, 3, 5, 10, 20, 40]
    infection: [2/c, matched]
    R0: 3
    gamma: 1/7
    delta: 1/7
    p: [0, 0.5]
    p_forward: [0, 0.5]
    p_backward: [0, 0.5]
    method: simulation
    runs: 120000
    outputs: [R_e, reduction]

figures:
  tracing_directions:
    scenario: tracing_directions
    kind: curves
    x: mean_size
    y: reduction
    color: [p_forward, p_backward]
    style: p
    columns: infection
    caption: >-
      Each direction of tracing, alone and with the others. Colour shows whether infectees
      (forward) and infectors (backward) are traced. The step from a solid line up to the dashed
      line of the same colour is what sideward tracing adds.
