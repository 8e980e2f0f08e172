"""Session files, autosaves, and the sessions that ship with dctaxi."""
