"""From reported cases to the transmission rate behind them, and on to a forecast."""
