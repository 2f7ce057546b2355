"""From a problem's linear model to HiGHS and back. Nothing is proved on HiGHS's word alone."""
