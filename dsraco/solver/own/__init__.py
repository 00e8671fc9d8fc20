"""A user's own rules, and the plugins that register them."""
