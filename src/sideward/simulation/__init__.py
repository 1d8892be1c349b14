"""Simulators. They take the model's definition from `sideward.model` and nothing from `exact`."""
