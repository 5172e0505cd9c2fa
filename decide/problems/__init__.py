"""The kinds of decision. Each is a folder here, named after its kind, that exports one Problem class."""
