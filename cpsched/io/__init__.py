"""Files: every format is only a translation to and from problems, solutions and results."""
