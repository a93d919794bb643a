"""Running a plan: the console, the reporter, the launchers and interrupts."""
