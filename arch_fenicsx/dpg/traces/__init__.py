"""The traces at the joints: where they are held, their conditions, and what those leave free."""
