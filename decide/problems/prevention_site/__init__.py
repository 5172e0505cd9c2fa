"""Overdose prevention sites against referral to treatment (King, Terdiman and Radunskaya 2023)."""
