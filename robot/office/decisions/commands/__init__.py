"""The judges' commands. catalogue.py finds every Command that a file here defines."""
