"""Fitting into jsonschema, pydantic and Hypothesis."""
