"""Proofs by a potential over the online and the offline taxis, followed along one session."""
