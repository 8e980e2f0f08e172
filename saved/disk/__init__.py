"""The plumbing: decoding text, JSON, and atomic writes."""
