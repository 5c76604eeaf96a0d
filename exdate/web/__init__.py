"""The web console and the HTTP API: two fronts on the use cases, behind one gate."""
