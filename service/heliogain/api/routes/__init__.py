"""One module a resource. The app registers each one's `blueprint`, and calls its `warm_up` if it has one."""
