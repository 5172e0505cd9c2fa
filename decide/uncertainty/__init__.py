"""How sure a decision is, and what would change it."""
