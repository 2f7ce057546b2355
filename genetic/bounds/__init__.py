"""How far a plan can be from the best. HiGHS only proposes prices: each bound is worked out here."""
