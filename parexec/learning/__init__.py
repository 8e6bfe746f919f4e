"""Algorithm 1 and its replaceable parts."""
