"""A sample's findings, and the page that shows them."""
