"""Small helpers that know nothing of trading: checks, files, tables, threads and memory.

It may import no other part of the package.
"""
