"""The recorded site: the page itself, with its requests answered from files. See docs/site.md."""
