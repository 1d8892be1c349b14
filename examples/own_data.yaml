# From a file of gathering sizes to a figure. The data are invented.
version: 1

scenarios:
  own_data:
    sizes: {file: invented_gatherings.csv, column: size, weight: events, largest: 300}
    infection: min(1, 1.5/c**0.7)
    R0: 2.5
    gamma: 1/7
    diagnosis_fraction: 0.3
    p: {from: 0, to: 1, steps: 51}
    size_limit: [none, 100, 30]
    outputs: [R_e, outbreak_probability, critical_p, critical_size_limit]

figures:
  own_data:
    scenario: own_data
    kind: curves
    x: p
    y: R_e
    color: size_limit
    title: Invented gathering sizes
