"""What primary and secondary radars share."""
