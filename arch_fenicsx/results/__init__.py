"""What the analyses find, as data: records, messages, the public classes, and their JSON."""
