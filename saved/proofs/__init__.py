"""Certificates, their verifiers, LP files and the user's own potential."""
