"""From a planner's files to observations."""
