"""Prevention against mitigation, by the state of the epidemic (Ansari et al. 2024)."""
