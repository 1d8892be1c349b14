"""What the Snakemake rules call: planning a study's jobs, and doing each of them."""
