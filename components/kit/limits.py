"""Limits that the page and the server must agree on."""

MOST_UPLOAD_BYTES = 20 * 2**20
