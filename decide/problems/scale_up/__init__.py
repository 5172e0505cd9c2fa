"""The best use of a harm-reduction budget, on the individual-based model of Gallant and Lukeman (2024)."""
