"""The outside world: the event store, notices, files and calendars."""
