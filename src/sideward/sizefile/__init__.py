"""Gathering sizes from a CSV, TSV or xlsx file."""
