from hypothesis import settings

# The property tests draw the same examples every time.
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")
