"""One module a resource. The app registers the `blueprint` of every module here."""
