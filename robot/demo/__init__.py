"""Local mail servers and a simulated contest. The tests and benchmarks use them too."""
