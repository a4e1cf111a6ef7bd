"""What is said of a structure as a whole: on the report's first page, and at both ends of a summary.

Findings are sentences by their headings.
"""
