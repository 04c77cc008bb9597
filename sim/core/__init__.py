"""What every part of the engine speaks: arrays, links, streams, surfaces and life tables."""
