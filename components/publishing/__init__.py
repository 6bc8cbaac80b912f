"""The views with no server behind them: figures as files, and the recorded site."""
