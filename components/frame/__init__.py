"""What surrounds and runs every page: the shell, the layout, the controls and the routes behind them."""
