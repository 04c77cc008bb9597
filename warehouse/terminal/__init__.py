"""What the commands print. These modules load nothing heavy, so that `--help` starts at once."""
