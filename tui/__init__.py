"""The commands and the app. Nothing here is public Python API."""
