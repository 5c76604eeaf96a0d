"""How facts and applied actions become outcomes, whatever the venue."""
