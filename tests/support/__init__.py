"""What the tests and the benchmarks share: programs to analyse, judges and stand-ins."""
