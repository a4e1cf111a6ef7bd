"""The scaled problem as data, and what is known of it without finite elements."""
