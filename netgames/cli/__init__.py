"""From words to a study and back: the config, the launchers and the console."""
