"""What every part shares: parameters, the Problem contract, Decision, errors and files."""
