"""The individual-based model of Gallant and Lukeman (2024), and the services that money buys in it."""
