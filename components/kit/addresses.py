"""The address at which the room finds the page."""

import ipaddress
import re
from urllib.parse import urlsplit


def is_local(host: str) -> bool:
    """Tell whether only this computer can reach a host."""
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] in ("localhost", "")
    address = getattr(address, "ipv4_mapped", None) or address
    return address.is_loopback or address.is_unspecified


def page_address(text: str) -> str:
    """Return an address to which a link's query can be added.

    Raises
    ------
    ValueError
        If it is not a plain http or https address.
    """
    wanted = f"give an address such as https://example.edu/course/, not {text!r}"
    try:
        parts = urlsplit(text)
        _ = parts.port
    except ValueError:
        raise ValueError(wanted) from None
    if parts.scheme not in ("http", "https") or not parts.hostname or re.search(r'[\s"<>\\]', text):
        raise ValueError(wanted)
    if "?" in text or "#" in text:
        raise ValueError(
            f"leave out the part from ? or # on in {text!r}, since links add their own"
        )
    if "@" in parts.netloc:
        raise ValueError("leave out the name and password, since handouts print the address")
    # Some hosts drop the query when they redirect a folder to its slash.
    is_whole = parts.path.endswith(("/", ".html", ".htm"))
    return parts.geturl() + "/" * (not is_whole)
