"""The routes and the web page. Internal: use the routes. Start at `app`."""
