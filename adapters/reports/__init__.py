"""Position reports from clearing houses."""
