# The outbreak probability of Theorem 5.4, with simulated points laid over it.
version: 1

scenarios:
  theory: &model
    sizes: [negative_binomial, power_law]
    mean_size: 10
    dispersion: 0.5
    exponent: 2
    largest: 200
    infection: 0.05
    R0: 3
    gamma: 1/7
    diagnosis_fraction: 0.3
    p: {from: 0, to: 1, steps: 51}
    outputs: [outbreak_probability]
  simulated:
    <<: *model
    p: {from: 0, to: 1, steps: 6}
    method: simulation
    runs: 5000

figures:
  simulation_check:
    scenario: theory
    points: simulated
    kind: curves
    x: p
    y: outbreak_probability
    color: sizes
