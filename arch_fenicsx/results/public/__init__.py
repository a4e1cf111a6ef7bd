"""The classes that users get. Each wraps a record, and gives its parts as the JSON has them."""
