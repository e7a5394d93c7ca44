"""The engine, run in a child process that holds none of the App's credentials."""
