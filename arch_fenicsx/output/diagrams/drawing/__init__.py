"""The means of drawing: a sheet with its labels and key, the structure to scale, a chart, and PNG files."""
