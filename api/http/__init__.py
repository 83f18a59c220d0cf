"""What all routes share: access, bodies, errors, paging, logs and metrics."""
