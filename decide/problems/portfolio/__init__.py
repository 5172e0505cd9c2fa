"""Which programs and applications to fund, year by year."""
