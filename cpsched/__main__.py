from cpsched.cli import run

run()
