"""The server: the app, who may ask it what, and its plain routes."""
