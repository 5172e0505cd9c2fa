"""Which of the applications on the desk should win."""
