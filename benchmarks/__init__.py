"""Speed and memory, side by side with peers. `make bench` runs the `run` of every module here that has one."""
