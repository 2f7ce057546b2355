"""Many runs from one file: comparisons of solver settings, and sweeps of parameters."""
