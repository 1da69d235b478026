"""Reading a plan: its stock, service, load, money and reasons."""
