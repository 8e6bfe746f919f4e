"""Speed, memory and regret. ``python -m benchmarks --help`` lists the parts."""
