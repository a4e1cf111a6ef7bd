"""The linear algebra, most of it as loops over elements in C. Every matrix comes from the forms."""
