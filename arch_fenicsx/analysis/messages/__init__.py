"""When each warning and note is due, and its text, by subject. These functions solve nothing."""
