"""Generators and differential checks. The tests run them briefly, and each can be run at length."""
