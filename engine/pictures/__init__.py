"""What a picture shows and where, whether it goes to a terminal or to a file."""
