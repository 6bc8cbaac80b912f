"""One folder for each tab or topic, with its settings, figures and readouts."""
