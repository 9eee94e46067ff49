"""`jsonschema` validators whose regular expressions are JavaScript's, as JSON Schema asks."""

from ecmare.integrations.jsonschema import extend

__all__ = ["extend"]
