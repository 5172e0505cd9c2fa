"""The kinds of decision. Each is a folder here, named after its kind, with declare.py, solve.py and present.py."""
