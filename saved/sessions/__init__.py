"""The sessions that ship with dctaxi."""
