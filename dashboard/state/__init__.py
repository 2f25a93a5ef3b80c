"""What a tab is looking at, and what the server holds for it: open studies, jobs, proposals and meetings."""
