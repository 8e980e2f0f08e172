"""The inputs: trees, requests and sessions, all immutable."""
