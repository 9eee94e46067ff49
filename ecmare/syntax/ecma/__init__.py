"""The syntax of ECMAScript, and its Boolean extension."""
