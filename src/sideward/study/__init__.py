"""What users write: parameters, figures and study files, defined once as pydantic models."""
