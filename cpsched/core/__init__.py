"""What every kind of problem shares: options, results, errors, and running CP-SAT within a limit."""
