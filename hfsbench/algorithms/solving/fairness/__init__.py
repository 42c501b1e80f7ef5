"""What keeps a user's run fair and repeatable: its seeds, its imports, its child processes and its calls of others."""
