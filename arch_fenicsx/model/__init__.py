"""What an engineer writes: units, tables, the axis, the section and the file."""
