"""Exact results for the branching process. docs/method.md derives the formulas."""
