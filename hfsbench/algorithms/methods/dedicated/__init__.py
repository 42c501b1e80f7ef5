"""Ouled Bedhief and Dridi: two single machines, then two dedicated ones."""
