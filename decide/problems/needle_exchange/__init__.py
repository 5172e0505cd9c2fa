"""The uptake and retention at which a needle exchange ends needle sharing (Coronado et al.)."""
