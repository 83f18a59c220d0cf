"""The SQL schema, and every query and state change. Internal: it may change in any release."""
