"""The paper's printed tables, its claims, and our reproduction of them."""
