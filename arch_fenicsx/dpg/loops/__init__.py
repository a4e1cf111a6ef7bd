"""The loops over elements, in C. They know no equation: every matrix comes from the forms."""
