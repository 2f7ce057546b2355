"""Many runs from one file: comparing and tuning solver settings, and sweeps of parameters."""
