"""The scheduler's day: starting it, promising orders, and the lists for the control room and the jetty."""
