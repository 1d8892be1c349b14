"""The model's definition: gatherings, infection and rates. Exact and simulated results share it."""
