"""What the command line needs around the engine: input files, progress, output and writing a patch."""
