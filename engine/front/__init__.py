"""The window's doors, one for each of the planner's jobs. Beside `engine.api`, it imports nothing else of the engine.

A door only names what the window uses. `sheets`, `plans` and `files` are open before the window is first painted, so
they load no pandas, scipy, numba or OR-Tools.
"""
