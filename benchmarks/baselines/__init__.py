"""What users would run instead. Each gets the same compiled evaluator as EvoMaint."""
