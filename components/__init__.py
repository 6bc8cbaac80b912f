"""All that a person sees: the dashboard and the command. It holds no mathematics."""
