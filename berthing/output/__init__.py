"""Run folders, figures and files to share."""
