"""Addresses and credentials, which come from the environment."""

import os
from dataclasses import dataclass

import httpx

from cohortcast.warehouse.errors import UserError

_LOOPBACK = ("localhost", "127.0.0.1", "::1")


@dataclass(frozen=True)
class Service:
    name: str
    default_url: str
    licence: str
    has_login: bool = False

    def variable(self, setting: str) -> str:
        return f"COHORTCAST_{self.name.upper()}_{setting}"

    def setting(self, setting: str) -> str:
        """The value of an environment variable, or an empty string."""
        variable = self.variable(setting)
        value = os.environ.get(variable, "")
        if not value.isprintable() or value != value.strip():
            raise UserError(
                f"{variable} holds a control character, or a space at one end. Set it without."
            )
        return value

    def base_url(self) -> httpx.URL:
        variable = self.variable("URL")
        url = parse_url((self.setting("URL") or self.default_url).rstrip("/") + "/")
        if url is None or url.userinfo or url.query or url.fragment:
            raise UserError(
                f"{variable} must be an address like {self.default_url}, "
                "with no password and no query in it."
            )
        if self.has_login and url.scheme != "https" and url.host not in _LOOPBACK:
            raise UserError(f"{variable} would send your password unencrypted. Use https://.")
        return url


def parse_url(text: str, relative_to: httpx.URL | None = None) -> httpx.URL | None:
    """The web address that `text` stands for, if it stands for one."""
    try:
        url = relative_to.join(text) if relative_to else httpx.URL(text)
        is_valid = url.scheme in ("http", "https") and url.host and (url.port or 0) < 2**16
    except (httpx.InvalidURL, ValueError):
        return None
    return url if is_valid else None
