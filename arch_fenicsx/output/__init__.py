"""Tables, diagrams, files and the report."""
