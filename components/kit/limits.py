"""Limits that the page and the server must agree on."""

MOST_UPLOAD_BYTES = 20 * 2**20
# Base 64 adds a third. The rest is for the settings, and a program's `file_second` of 2 MB.
MOST_REQUEST_BYTES = 30 * 2**20
