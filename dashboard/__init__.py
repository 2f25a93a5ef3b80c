"""The Dash app, its study store, the report and the command line. Only the commands are public."""
