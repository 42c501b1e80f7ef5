"""What a finished study says: its verdict, its files and its report."""
