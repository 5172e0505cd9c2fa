"""A mix of prescribing, treatment, relapse and rescue measures (Lenhart, Phillips and Strickland)."""
