"""What both tuning methods share: the study and its file, its folder, and how a setting is measured."""
