"""What every request passes on its way to Flask. Plain WSGI, since a whole answer may take two milliseconds."""
