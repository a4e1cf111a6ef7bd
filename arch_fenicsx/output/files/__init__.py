"""The CSV, JSON and VTU files, and how any file is written safely."""
