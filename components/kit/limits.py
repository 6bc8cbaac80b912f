"""Limits that the page and the server must agree on."""

MOST_UPLOAD_BYTES = 20 * 2**20
MOST_SECOND_BYTES = 2 * 2**20
# Base 64 adds a third to both files. The rest is for the settings.
MOST_REQUEST_BYTES = 30 * 2**20
