"""What Exdate does. The Python API, the command line and the web all call these."""
