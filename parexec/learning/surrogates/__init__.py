"""Surrogates: what is fitted at each step."""
